import { gunzipSync } from 'node:zlib';
import { Refusal } from '../refusal.js';
import type { Reserve, Service } from '../service.js';
import type { Call } from './exchange.js';
import { checked } from './parameters.js';

const MAX_JSON_BYTES = 4096;

const tooLarge = (what: string, limit: number): Refusal =>
  new Refusal(413, `${what} is over the limit of ${limit} bytes`);

/** The body as it was sent. One that is too large is refused as soon as that shows. */
export async function readBody(call: Call, maxBytes: number, reserve: Reserve): Promise<Buffer> {
  if (Number(call.header('content-length')) > maxBytes) throw tooLarge('the body', maxBytes);
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of call.body()) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge('the body', maxBytes);
      reserve(chunk.length);
      chunks.push(chunk);
    }
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal(408, 'the body broke off');
  }
  return Buffer.concat(chunks, size);
}

/** Reads a small JSON body, which `check` turns into a value or refuses. */
export function readJson<Input, Value>(
  call: Call,
  service: Service,
  check: (input: Input) => Value,
): Promise<Value> {
  return service.admit(async (reserve) => {
    const body = await readBody(call, MAX_JSON_BYTES, reserve);
    return checked(() => check(JSON.parse(body.toString()) as Input));
  });
}

/** Goes by the bytes, since a proxy may unpack a body and leave its header, or the reverse. */
export function unpack(call: Call, body: Buffer, maxBytes: number, reserve: Reserve): Buffer {
  const encoding = call.header('content-encoding') || 'identity';
  if (!/^(identity|(x-)?gzip)$/i.test(encoding)) {
    throw new Refusal(415, `the encoding ${encoding} is not read; use gzip or none`, {
      'accept-encoding': 'gzip',
    });
  }
  if (body[0] !== 0x1f || body[1] !== 0x8b) {
    if (body.length > maxBytes) throw tooLarge('the body', maxBytes);
    return body;
  }
  let unpacked: Buffer;
  try {
    // One at a time, so that many small bodies can't all swell at once.
    unpacked = gunzipSync(body, {
      maxOutputLength: Math.min(maxBytes, 2 ** 31),
      chunkSize: 65_536,
    });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge('the unpacked body', maxBytes);
    throw new Refusal(400, `the gzip is damaged: ${(error as Error).message}`);
  }
  reserve(unpacked.length);
  return unpacked;
}
