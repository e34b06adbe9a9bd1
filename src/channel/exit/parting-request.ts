import { attempt } from '../../platform/attempt.js';
import { ownFetch } from '../../platform/own-fetch.js';
import type { Batch } from '../../protocol/messages.js';
import { type Chunk, entriesOf, weightOf, wireLine } from '../../record/chunk.js';
import type { LogHandle } from '../log-handle.js';
import { gzipNow } from './gzip-now.js';

/** Half of the 64 KiB that all of a page's `keepalive` requests share, the app's included. */
const MAX_KEEPALIVE_BYTES = 32_768;
/** About what fits into that once it is gzipped. */
const MAX_RECENT_CHARS = 500_000;
const MIN_GZIP_BYTES = 1024;

/** Sends the newest unshipped records from the page as it goes, since many visitors never return. */
export interface PartingRequest {
  remember(batch: Batch): void;
  /** The server has the log's records up to that batch. */
  shipped(log: string, batch: number): void;
  send(logs: Iterable<LogHandle>): void;
}

/** A function is asked only once: if it logs, its record would lead here again without end. */
function headersNow(log: LogHandle): Record<string, string> | null | undefined {
  const { headers = {} } = log.ship!;
  if (typeof headers !== 'function') return headers;
  if (log.lastHeaders === undefined) {
    log.lastHeaders = null;
    const answer = headers({ refresh: false });
    if (answer instanceof Promise) answer.catch(() => {});
    else log.lastHeaders = answer;
  }
  return log.lastHeaders;
}

export function createPartingRequest(): PartingRequest {
  let recent: [log: string, batch: number, chunk: Chunk][] = [];
  let bytesUnderWay = 0;

  function sendLog(log: LogHandle): void {
    const { rules, ship: spec } = log.spec;
    if (spec?.format !== 'ndjson') return;
    let lines = recent
      .flatMap(([name, , chunk]) => (name === rules.file ? entriesOf(chunk) : []))
      .filter(({ source }) => !(source!.level.value < spec.level!))
      .map(wireLine);
    for (; lines.length; lines = lines.slice(Math.ceil(lines.length / 3))) {
      const plain = new TextEncoder().encode(lines.join(''));
      const body = spec.compress && plain.length > MIN_GZIP_BYTES ? gzipNow(plain) : plain;
      if (bytesUnderWay + body.length > MAX_KEEPALIVE_BYTES) continue;
      const headers = headersNow(log);
      if (!headers) return;
      const all = new Headers(headers);
      if (!all.has('content-type')) all.set('content-type', 'application/x-ndjson');
      if (body !== plain) all.set('content-encoding', 'gzip');
      bytesUnderWay += body.length;
      // The cursor stays where it is, so the answer only matters in that reading it frees the quota.
      ownFetch(spec.url, { method: 'POST', headers: all, body, keepalive: true })
        .then((response) => response.text())
        .catch(() => {})
        .finally(() => (bytesUnderWay -= body.length));
      return;
    }
  }

  return {
    remember({ number, parts }) {
      for (const { log, chunk } of parts)
        if (log.ship && chunk) recent.push([log.rules.file, number, chunk]);
      let chars = 0;
      for (let at = recent.length; at--;) {
        if (chars > MAX_RECENT_CHARS) return void recent.splice(0, at + 1);
        // Each chunk has sources of its own, which count for small ones.
        chars += weightOf(recent[at]![2]) + 300;
      }
    },
    shipped(name, through) {
      recent = recent.filter(([log, batch]) => log !== name || batch > through);
    },
    send(logs) {
      for (const log of logs) attempt(() => sendLog(log));
      recent = [];
    },
  };
}
