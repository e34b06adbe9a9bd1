import { eraseKeptReports } from '../channel/kept-reports/erase-kept-reports.js';
import { invalid } from '../options/check.js';
import type { FileInfo, StoreAccess } from '../protocol/messages.js';
import { isoTime } from '../record/iso-time.js';
import { readRows } from './read-rows.js';
import { type StoreOptions, withStore } from './store-options.js';

/** A stored file. */
export interface LogFile {
  /** Such as `app.log` or `app.log.2`. */
  name: string;
  /** In UTF-8 bytes, before any compression. */
  size: number;
  /** The `file` option of the appender that wrote it, which its archives share. */
  log: string;
  /** New records go to this file; the log's others are archives. */
  active: boolean;
  /** How many records it holds. */
  records: number;
  /** How many of its records wait to be shipped; undefined if its log doesn't ship. */
  unshipped: number | undefined;
  /** The time of its last record, in ISO 8601. */
  modified: string;
}

function checkName(name: unknown): void {
  if (typeof name !== 'string') invalid('the file name', name, 'a string');
}

const listed = async (store: StoreAccess): Promise<FileInfo[]> =>
  (await store.files()).filter(({ retired }) => !retired);

function toLogFile({ name, size, log, active, records, unshipped, modified }: FileInfo): LogFile {
  return { name, size, log, active, records, unshipped, modified: isoTime(modified) };
}

/** The stored files, log by log: the active file, then its archives from newest to oldest. */
export function listFiles(options?: StoreOptions): Promise<LogFile[]> {
  return withStore(options, async (store) => {
    const files = await listed(store);
    return files.sort((a, b) => a.log.localeCompare(b.log) || b.id - a.id).map(toLogFile);
  });
}

/** A file's text as its layout wrote it, unpacked if need be. Rejects if there is no such file. */
export function readFile(name: string, options?: StoreOptions): Promise<string> {
  return withStore(options, async (store) => {
    checkName(name);
    const files = (await listed(store)).filter((file) => file.name === name);
    if (!files.length) throw new Error(`logspool: there is no file "${name}"`);
    let text = '';
    for (const { id, start, end } of files) {
      for await (const entries of readRows(store, { file: id, start, end })) {
        text += entries.map((entry) => entry.text).join('');
      }
    }
    return text;
  });
}

/** Deletes a file with its records, shipped or not, and says whether there was one. */
export function deleteFile(name: string, options?: StoreOptions): Promise<boolean> {
  return withStore(options, (store) => {
    checkName(name);
    return store.deleteFile(name);
  });
}

/**
 * Deletes every file, shipped or not, and the problem reports that wait to be sent. Logging goes on
 * into new files.
 */
export function clear(options?: StoreOptions): Promise<void> {
  return withStore(options, async (store, spool) => {
    await Promise.all([store.clear(), eraseKeptReports(spool)]);
  });
}
