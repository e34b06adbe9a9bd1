import { openStore } from '../../channel/open-store.js';
import type { Spool } from '../../loggers/spool.js';
import { ERROR } from '../../record/level.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import { select } from '../../store/query.js';
import { parseEntry } from '../../store/record-entry.js';
import { scanStore } from '../../store/scan.js';
import { countRecord, describeExport } from './describe-export.js';
import type { ExportMeta } from './export-meta.js';
import { type Gzipped, gzipText, gzipWriter } from './gzip-writer.js';
import { readableText } from './readable-text.js';

/** A session as it was at one moment, compressed and ready for a zip. */
export interface PackedSession {
  meta: ExportMeta;
  ndjson: Gzipped;
  readable: Gzipped;
  /** How many records are ERROR or above. */
  errors: number;
  /** The last records as `session.log` has them, for a preview. */
  lastRecords: string[];
}

const PREVIEW_RECORDS = 200;

/** Reads a session from the store, with what was logged a moment ago. */
export async function packSession(spool: Spool, id: string): Promise<PackedSession> {
  const selection = select({ session: id });
  const store = await openStore(spool);
  const meta = { ...describeExport(spool, id), storeDrops: await store.drops() };
  // Asked before the records are read, so that later ones don't seem to be missing.
  let missing = await store.countEverStored(id);
  const ndjson = gzipWriter();
  const readable = gzipWriter();
  let errors = 0;
  let lastRecords: string[] = [];
  for await (const entries of scanStore(store, selection)) {
    const lines: string[] = [];
    const texts: string[] = [];
    for (const entry of entries) {
      const { record, line } = parseEntry(entry);
      countRecord(meta, record);
      if (entry.source.level.value >= ERROR.value) errors++;
      if (entry.source.logger !== NOTICE_LOGGER) missing--;
      lines.push(line);
      texts.push(readableText(record));
    }
    lastRecords = [...lastRecords, ...texts].slice(-PREVIEW_RECORDS);
    await Promise.all([ndjson.write(lines.join('')), readable.write(texts.join(''))]);
  }
  if (missing > 0) {
    meta.incomplete = true;
    meta.drops.rolled = missing;
  }
  return { meta, ndjson: await ndjson.end(), readable: await readable.end(), errors, lastRecords };
}

/** A session with no records, for a report that has to go without the store. */
export async function packNothing(spool: Spool, id: string): Promise<PackedSession> {
  const empty = await gzipText('');
  const meta = { ...describeExport(spool, id), incomplete: true };
  return { meta, ndjson: empty, readable: empty, errors: 0, lastRecords: [] };
}
