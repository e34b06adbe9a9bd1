import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { harmless } from '../layouts/harmless.js';
import { checkSize, TooLarge } from '../reading/files/limits.js';
import { type OpenedLog, openLog } from '../reading/files/open-log.js';

const REASONS: Record<string, string> = {
  ENOENT: 'does not exist',
  EISDIR: 'is a folder: name a file in it',
  EACCES: 'cannot be read: permission denied',
};

async function readAll(path: string): Promise<Blob> {
  if (path !== '-') checkSize((await stat(path)).size);
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  // Counted too, since a pipe has no size.
  for await (const piece of path === '-' ? process.stdin : createReadStream(path)) {
    checkSize((size += (piece as Buffer).length));
    pieces.push(piece as Uint8Array<ArrayBuffer>);
  }
  return new Blob(pieces);
}

/** Opens an export or an NDJSON file, or for `-` the standard input. */
export async function openPath(path: string): Promise<OpenedLog> {
  const name = path === '-' ? 'The standard input' : harmless(path);
  const file = await readAll(path).catch((error: NodeJS.ErrnoException) => {
    const reason = error instanceof TooLarge ? error.message : REASONS[error.code ?? ''];
    throw new Error(`${name} ${reason ?? `cannot be read: ${error.code}`}.`, { cause: error });
  });
  return openLog(file, name);
}

/** Tells what could not be read, and makes the command end in failure once it has done the rest. */
export function reportWarnings({ warnings }: OpenedLog): void {
  for (const warning of warnings) console.error(`logspool: ${warning}`);
  if (warnings.length) process.exitCode = 1;
}
