// The book-keeping that goes with deleting records, whether for their size or their age.
import type { StoredFile } from '../../protocol/schema.js';
import type { Entry } from '../../record/chunk.js';
import type { Draft, RecordDrops } from '../storage/draft.js';
import { awaitsShipping } from './cursor.js';
import { byteLength } from './rows.js';

/** Adds up the unshipped records that are deleted, so that each log gets one notice. */
export class Losses {
  readonly #byLog = new Map<string, number>();

  add({ log }: StoredFile, count: number): void {
    this.#byLog.set(log, (this.#byLog.get(log) ?? 0) + count);
  }

  /** Writes the notices, and forgets the logs that are left with no file. */
  record(draft: Draft, reason: string, recordDrops: RecordDrops): void {
    for (const [name, count] of this.#byLog) {
      const log = draft.logs.get(name);
      if (!log) continue;
      recordDrops(draft, log, reason, count);
      if (!draft.filesOf(name).length) draft.removeLog(log);
    }
  }
}

/** Takes the entry at that position out of its file's figures. */
export function deduct(draft: Draft, file: StoredFile, entry: Entry, position: number): void {
  const { source, text } = entry;
  file.size -= byteLength(text);
  file.chars -= text.length;
  if (source) file.records--;
  const isWaiting =
    position >= file.shipped && awaitsShipping(source, draft.logOf(file)?.spec.ship);
  if (isWaiting && file.unshipped) file.unshipped--;
}

/** Deletes the rows before `position`, whose entries have been deducted. */
export function cutBefore(draft: Draft, file: StoredFile, position: number): void {
  if (position) draft.removeRows(file.id, 0, position);
  file.start = position;
  file.shipped = Math.max(file.shipped, position);
  file.looseFrom = Math.max(file.looseFrom, position);
}
