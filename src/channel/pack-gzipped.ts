import { isForeign } from './connection/create-worker.js';
import type { LogHandle } from './log-handle.js';
import { gzipNow } from './exit/gzip-now.js';
import { fit, type Payload, plainPayload } from './exit/keepalive-sender.js';

const MIN_GZIP_BYTES = 1024;

function gzippedPayload(lines: string[]): Payload {
  const plain = plainPayload(lines);
  if (plain.body.length <= MIN_GZIP_BYTES) return plain;
  return { lines, body: gzipNow(plain.body), headers: { 'content-encoding': 'gzip' } };
}

/** The newest lines that fit into the room, gzipped where the server may take that. */
export function packGzipped(lines: string[], roomBytes: number, log: LogHandle): Payload[] {
  const { ship } = log.spec;
  if (!ship?.compress || log.takesGzip === false) return fit(lines, roomBytes);
  if (log.takesGzip || !isForeign(ship.url)) return fit(lines, roomBytes, gzippedPayload);

  // The preflight may refuse `Content-Encoding`, so only what doesn't fit otherwise depends on it.
  const fitsPlain = lines.join('').length < roomBytes;
  const [newest] = fit(lines, fitsPlain ? roomBytes : roomBytes / 2);
  if (!newest) return fit(lines, roomBytes, gzippedPayload);
  const older = lines.slice(0, -newest.lines.length);
  return [...fit(older, roomBytes - newest.body.length, gzippedPayload), newest];
}
