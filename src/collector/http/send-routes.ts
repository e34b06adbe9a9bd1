import { parseLines } from '../entry.js';
import type { Service } from '../service.js';
import { uploadedLines, uploadId } from '../uploads.js';
import { type Answer, type Call, json, Refusal } from './exchange.js';
import { readBody, unpack } from './read-body.js';

/** How many times `maxUploadSize` an upload's records may take once unpacked. */
const UPLOAD_SWELL = 8;

/** `POST /logs`. */
export function takeLogs(call: Call, service: Service): Promise<Answer> {
  const { maxBodyBytes, maxUnpackedBytes } = service.settings;
  return service.admit(async (reserve) => {
    const body = await readBody(call, maxBodyBytes, reserve);
    const { entries, invalid, problem } = parseLines(unpack(call, body, maxUnpackedBytes, reserve));
    service.counts.invalid += invalid;
    if (!entries.length) {
      throw new Refusal(400, `the body holds no record (${problem ?? 'it is empty'})`);
    }
    const accepted = await service.take(entries);
    const orders = await service.orders.take(() => new Set(entries.map(({ session }) => session)));
    const repeated = entries.length - accepted;
    return json({ accepted, repeated, invalid, problem, ...(orders.length > 0 && { orders }) });
  });
}

/** `POST /sessions`: keeps the zip, and takes its records like any others, so the viewer has them. */
export function takeUpload(call: Call, service: Service): Promise<Answer> {
  const { uploads, settings, counts } = service;
  const { maxUploadBytes, maxUnpackedBytes } = settings;
  return service.admit(async (reserve) => {
    const zip = await readBody(call, maxUploadBytes, reserve);
    const pieces = (): AsyncIterable<Buffer> =>
      uploadedLines(zip, maxUploadBytes * UPLOAD_SWELL, maxUnpackedBytes);
    // Read through once first, so that nothing is kept of an upload that is refused.
    let largest = 0;
    for await (const lines of pieces()) largest = Math.max(largest, lines.length);
    reserve(largest);

    const id = uploadId(zip);
    if (uploads) await service.store(() => uploads.save(id, zip));
    const total = { accepted: 0, repeated: 0, invalid: 0 };
    let session: string | undefined;
    for await (const lines of pieces()) {
      const { entries, invalid } = parseLines(lines);
      const accepted = await service.take(entries);
      session ??= entries[0]?.session;
      total.accepted += accepted;
      total.repeated += entries.length - accepted;
      total.invalid += invalid;
    }
    counts.invalid += total.invalid;
    counts.uploads++;
    return json({ id, session, ...total });
  });
}
