import { openStore } from '../channel/open-store.js';
import { session } from '../loggers/session.js';
import { defaultSpool, redactorOf } from '../loggers/spool.js';
import { reportTrouble } from '../loggers/trouble.js';
import { checkKeys, checkType } from '../options/check.js';
import { select } from '../store/query.js';
import { parseEntry, scanStore } from '../store/scan.js';
import { MAX_VALUE_CHARS, shorten } from '../values/serialise.js';
import { countRecord, describeExport } from './describe-export.js';
import { type Gzipped, gzipText, gzipWriter } from './gzip-writer.js';
import { readableText } from './readable-text.js';
import { zip } from './zip.js';

/** The options of `exportSession`. */
export interface ExportOptions {
  /** The user's own account of the problem. The `redact` patterns apply to it. */
  note?: string;
}

/** The options of `downloadSession`. */
export interface ReportOptions extends ExportOptions {
  /** The default is this tab's session. */
  session?: string;
}

/**
 * A zip of one session, by default this tab's, with what was logged a moment ago: `records.ndjson`,
 * `session.log`, `meta.json` and `report.html`. Rejects for another session that has no records.
 */
export async function exportSession(id?: string, options: ExportOptions = {}): Promise<Blob> {
  checkKeys('exportSession', options, 'note');
  checkType('note', options.note, 'string');
  const ownId = session.id;
  id ??= ownId;
  const selection = select({ session: id });
  const note =
    options.note && shorten(redactorOf(defaultSpool()).maskText(options.note), MAX_VALUE_CHARS);
  // The viewer is fetched only now. Offline it may be out of reach, and the records matter more.
  const loadReport = import('./report.js').catch((error: unknown) =>
    reportTrouble(defaultSpool(), 'the export lacks report.html, which could not be loaded', error),
  );
  const store = await openStore();
  const meta = describeExport(id, await store.drops(), note || undefined);

  const ndjson = gzipWriter();
  const readable = gzipWriter();
  for await (const entries of scanStore(store, selection)) {
    let lines = '';
    let text = '';
    for (const entry of entries) {
      const [record, line] = parseEntry(entry);
      countRecord(meta, record);
      lines += line;
      text += readableText(record);
    }
    await Promise.all([ndjson.write(lines), readable.write(text)]);
  }
  const [records, sessionLog] = await Promise.all([ndjson.end(), readable.end()]);
  if (!meta.counts.total && id !== ownId) {
    throw new Error(`logspool: the store has no records of session "${id}"`);
  }

  const files: Record<string, Gzipped> = {
    'records.ndjson': records,
    'session.log': sessionLog,
    'meta.json': await gzipText(`${JSON.stringify(meta, null, 2)}\n`),
  };
  const report = await loadReport;
  if (report) files['report.html'] = await gzipText(report.renderReport(meta, records.bytes));
  return zip(files, new Date(meta.exportedAt));
}
