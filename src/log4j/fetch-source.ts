import { ownFetch } from '../platform/own-fetch.js';
import { checkSourceSize } from './decode.js';
import { Log4jError } from './problems.js';

const TIMEOUT_MS = 30_000;

/** A page where a file was asked for is a single-page app's answer to any unknown path. */
const isPage = (bytes: Uint8Array): boolean =>
  /^\s*(<!doctype html|<html)/i.test(new TextDecoder().decode(bytes.subarray(0, 100)));

async function readBody({ body }: Response): Promise<Uint8Array> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  const reader = body?.getReader();
  let size = 0;
  for (;;) {
    const piece = (await reader?.read())?.value;
    if (!piece) return new Uint8Array(await new Blob(pieces).arrayBuffer());
    size += piece.length;
    checkSourceSize(size);
    pieces.push(piece);
  }
}

/** The file's bytes, or undefined if the server has none. Stops reading at the size limit. */
export async function fetchSource(
  url: string | URL,
  signal?: AbortSignal,
): Promise<Uint8Array | undefined> {
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, TIMEOUT_MS);
  signal?.addEventListener('abort', abort);
  try {
    const response = await ownFetch(url, { cache: 'no-cache', signal: request.signal });
    if (response.status === 404 || response.status === 410) return undefined;
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const bytes = await readBody(response);
    return isPage(bytes) ? undefined : bytes;
  } catch (cause) {
    if (cause instanceof Log4jError) throw cause;
    throw new Log4jError(`${url} could not be fetched: ${(cause as Error).message}`, undefined, {
      cause,
    });
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    // Frees the connection of a body that was not read to its end.
    abort();
  }
}
