// Requests that the page makes itself, where the worker can't: as it closes, or in a service worker.
import { ownFetch } from '../../platform/own-fetch.js';
import { isAcknowledgement, receiptOf } from '../../protocol/receipt.js';
import { isSelected, type PreparedRequest, type ShipSpec } from '../../protocol/shipping.js';
import { type Chunk, entriesOf, wireLine } from '../../record/chunk.js';
import { gzipNow } from './gzip-now.js';

const MIN_GZIP_BYTES = 1024;

/** Where a log's lines go, and with what headers. */
export interface Target {
  log: string;
  spec: ShipSpec;
  headers: Record<string, string>;
}

/** A request, and the size of its body. */
export interface SizedRequest extends PreparedRequest {
  bytes: number;
}

/** The records that `ship.level` and `ship.sample` select, in the wire format. */
export function linesToSend(spec: ShipSpec, chunks: readonly Chunk[]): string[] {
  return chunks
    .flatMap((chunk) => entriesOf(chunk))
    .filter(({ source }) => source && isSelected(source, spec))
    .map(wireLine);
}

export function prepareRequest(
  { log, spec, headers: given }: Target,
  lines: readonly string[],
  { mayGzip, keepalive }: { mayGzip: boolean; keepalive: boolean },
): SizedRequest {
  const { url, credentials } = spec;
  const plain = new TextEncoder().encode(lines.join(''));
  const body = mayGzip && plain.length > MIN_GZIP_BYTES ? gzipNow(plain) : plain;
  const headers: Record<string, string> = { 'content-type': 'application/x-ndjson', ...given };
  if (body !== plain) headers['content-encoding'] = 'gzip';
  const init = {
    method: 'POST',
    headers,
    body,
    credentials,
    keepalive,
    redirect: 'manual',
  } as const;
  return { url, init, receipt: receiptOf(log, lines), bytes: body.length };
}

/** Says whether the server has acknowledged it. Never rejects. */
export async function sendRequest({ url, init }: PreparedRequest): Promise<boolean> {
  try {
    const response = await ownFetch(url, init);
    return isAcknowledgement(response, await response.text());
  } catch {
    return false;
  }
}
