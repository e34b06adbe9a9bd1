import { openStore } from '../channel/open-store.js';
import { invalid } from '../options/check.js';
import { readRows } from './read-rows.js';

/** A stored file. */
export interface LogFile {
  name: string;
  /** In UTF-8 bytes, before any compression. */
  size: number;
  /** The `file` option of the appender that wrote it, which its archives share. */
  log: string;
  /** New records go to this file; the log's others are archives. */
  active: boolean;
  records: number;
  /** How many of its records wait to be shipped; undefined if its log doesn't ship. */
  unshipped: number | undefined;
  /** The time of its last record, in ISO 8601. */
  modified: string;
}

function checkName(name: unknown): void {
  if (typeof name !== 'string') invalid('the file name', name, 'a string');
}

/** The stored files, log by log: the active file, then its archives from newest to oldest. */
export async function listFiles(): Promise<LogFile[]> {
  const files = await (await openStore()).files();
  return files
    .sort((a, b) => a.log.localeCompare(b.log) || b.id - a.id)
    .map(({ name, size, log, active, records, unshipped, modified }) => ({
      name,
      size,
      log,
      active,
      records,
      unshipped,
      modified: new Date(modified).toISOString(),
    }));
}

/** A file's text as its layout wrote it, unpacked if need be. Rejects if there is no such file. */
export async function readFile(name: string): Promise<string> {
  checkName(name);
  const store = await openStore();
  const files = (await store.files()).filter((file) => file.name === name);
  if (!files.length) throw new Error(`logspool: there is no file "${name}"`);
  let text = '';
  for (const { id, start, end } of files) {
    for await (const entries of readRows(store, { file: id, start, end })) {
      text += entries.map((entry) => entry.text).join('');
    }
  }
  return text;
}

/** Deletes a file with its records, shipped or not, and says whether there was one. */
export async function deleteFile(name: string): Promise<boolean> {
  checkName(name);
  return (await openStore()).deleteFile(name);
}

/** Deletes every file of this origin, shipped or not. Logging goes on into new files. */
export async function clear(): Promise<void> {
  await (await openStore()).clear();
}
