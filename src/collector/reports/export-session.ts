import type { LogRecord } from '../../record/record.js';
import { countRecord } from '../../report/export/describe-export.js';
import type { ExportMeta } from '../../report/export/export-meta.js';
import { gzipText, gzipWriter } from '../../report/export/gzip-writer.js';
import { readableText } from '../../report/export/readable-text.js';
import { createRenderer } from '../../report/export/report.js';
import { zip } from '../../report/export/zip.js';
import { parseStoredLines } from '../entry.js';
import { Refusal } from '../refusal.js';
import type { Archive } from '../search/archive.js';

/** The zip is made in memory. */
const MAX_EXPORT_BYTES = 256 << 20;

/** Lines of records as the same zip that a page's `exportSession` makes. */
export async function buildExport(
  pieces: AsyncIterable<string[]>,
  about: Partial<ExportMeta> & Pick<ExportMeta, 'session'>,
): Promise<Buffer> {
  const now = new Date();
  const meta: ExportMeta = {
    formatVersion: 1,
    exportedAt: now.toISOString(),
    app: {},
    browser: {},
    counts: { total: 0, levels: {} },
    drops: {},
    storeDrops: {},
    ...about,
  };
  const ndjson = gzipWriter();
  const readable = gzipWriter();
  for await (const lines of pieces) {
    const records = lines.map((line) => JSON.parse(line) as LogRecord);
    for (const record of records) countRecord(meta, record);
    await ndjson.write(lines.map((line) => `${line}\n`).join(''));
    await readable.write(records.map((record) => readableText(record)).join(''));
  }
  if (!meta.counts.total) throw new Refusal(404, 'there is no such session');
  const records = await ndjson.end();
  const render = await createRenderer();
  const files = {
    'records.ndjson': records,
    'session.log': await readable.end(),
    'meta.json': await gzipText(`${JSON.stringify(meta, null, 2)}\n`),
    'report.html': await gzipText(render(meta, records.bytes)),
  };
  return Buffer.from(await zip(files, now).arrayBuffer());
}

async function* linesOf(
  archive: Archive,
  id: string,
  signal: AbortSignal,
): AsyncGenerator<string[]> {
  let size = 0;
  for await (const piece of archive.allRecords(id, signal)) {
    signal.throwIfAborted();
    const bytes = Buffer.from(piece);
    size += bytes.length;
    if (size > MAX_EXPORT_BYTES) {
      throw new Refusal(
        413,
        `the session is over ${MAX_EXPORT_BYTES} bytes; get it from api/records`,
      );
    }
    yield parseStoredLines(bytes).entries.map(({ line }) => line);
  }
}

/** All that the collector holds of a session, as a zip. */
export const exportSession = (archive: Archive, id: string, signal: AbortSignal): Promise<Buffer> =>
  buildExport(linesOf(archive, id, signal), { session: { id } });
