import { blobFile } from '../../src/reading/files/blob-file.ts';
import { openLogs } from '../../src/reading/open-logs.ts';

/** The time that the files of `readLogs` were last written. */
export const MODIFIED = Date.parse('2026-01-05T12:00:00Z');

/** Reads files, given as an object from name to content, to their end. */
export async function readLogs(contents, options) {
  const files = Object.entries(contents).map(([name, content]) =>
    blobFile(new Blob([content]), name, { modified: MODIFIED }),
  );
  const logs = await openLogs(files, options);
  const records = [];
  const positions = [];
  for await (const batch of logs.batches) {
    records.push(...batch.records);
    positions.push(...batch.positions);
  }
  const assumed = logs.sources.flatMap(({ assumptions }) => assumptions);
  return { ...logs, records, positions, assumed, messages: records.map(({ message }) => message) };
}

/** Reads one file named `f`, in UTC unless the settings say otherwise. */
export const readLog = (content, settings) =>
  readLogs({ f: content }, { settings: { '*': { zone: 'UTC', ...settings } } });

/** A tar archive of files, given as an object from name to content. */
export function tarOf(contents) {
  const blocks = Object.entries(contents).flatMap(([name, content]) => {
    const bytes = Buffer.from(content);
    const header = Buffer.alloc(512).fill(' ', 148, 156);
    header.write(name);
    header.write(bytes.length.toString(8).padStart(11, '0'), 124);
    header.write((MODIFIED / 1000).toString(8), 136);
    header.write('0', 156);
    header.write('ustar\x0000', 257);
    const checksum = header.reduce((sum, byte) => sum + byte);
    header.write(`${checksum.toString(8).padStart(6, '0')}\0`, 148);
    return [header, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}
