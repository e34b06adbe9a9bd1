import type { CatalogRecord, Head, StoredFile, StoredLog } from '../../protocol/schema.js';
import type { Consent } from '../../protocol/shipping.js';
import { type Change, rowsFrom, type Storage } from './storage.js';

/** Counts dropped records, and says so in their log in the same commit. */
export type RecordDrops = (draft: Draft, log: StoredLog, reason: string, dropped: number) => void;

/** The catalog as one tab last saw it, and the changes that its next commit will make. */
export class Draft {
  readonly storage: Storage;
  /** File ids start from the clock, so that none comes back after the database is deleted. */
  head: Head = { id: 0, revision: 0, lastFileId: Date.now(), writers: new Map(), drops: {} };
  readonly logs = new Map<string, StoredLog>();
  /** Oldest first. */
  readonly files = new Map<number, StoredFile>();
  changes: Change[] = [];
  /** The drops that this commit records, by reason. */
  dropped: { reason: string; count: number }[] = [];
  readonly #edited = new Set<CatalogRecord>();

  constructor(storage: Storage, records: CatalogRecord[]) {
    this.storage = storage;
    for (const record of records) {
      if ('revision' in record) this.head = record;
      else if ('spec' in record) this.logs.set(record.id, record);
      else this.files.set(record.id, record);
    }
    for (const file of this.files.values()) {
      Object.assign(file, this.logOf(file)?.places?.get(file.id));
    }
  }

  /** Marks a record as part of the next commit, and gives it back to be changed. */
  edit<Record extends CatalogRecord>(record: Record): Record {
    this.#edited.add(record);
    return record;
  }

  get consent(): Consent {
    return this.head.choice?.consent ?? 'ship';
  }

  logOf(file: StoredFile): StoredLog | undefined {
    return this.logs.get(file.log);
  }

  filesOf(log: string): StoredFile[] {
    return [...this.files.values()].filter((file) => file.log === log);
  }

  get storedBytes(): number {
    let bytes = 0;
    for (const file of this.files.values()) bytes += file.size;
    return bytes;
  }

  /** Whether the file's log is shipped at all. */
  ships(file: StoredFile): boolean {
    return !!this.logOf(file)?.spec.ship;
  }

  countByLog(countIn: (file: StoredFile) => number): Map<StoredLog, number> {
    const counts = new Map<StoredLog, number>();
    for (const file of this.files.values()) {
      const log = this.logOf(file);
      if (log) counts.set(log, (counts.get(log) ?? 0) + countIn(file));
    }
    return counts;
  }

  removeRows(file: number, from: number, through?: number): void {
    const remove = rowsFrom(file, from, through);
    this.changes.push({ store: 'rows', remove }, { store: 'summaries', remove });
  }

  removeFile(file: StoredFile): void {
    this.removeRows(file.id, 0);
    this.files.delete(file.id);
    this.#remove(file);
  }

  removeLog(log: StoredLog): void {
    this.logs.delete(log.id);
    this.#remove(log);
  }

  /** Gives the changes, the next revision of the head among them, and starts afresh. */
  takeChanges(): Change[] {
    const { changes } = this;
    const edited = this.#edited;
    if (changes.length || edited.size) this.edit(this.head).revision++;
    for (const record of edited) changes.push({ store: 'catalog', key: record.id, put: record });
    this.changes = [];
    edited.clear();
    return changes;
  }

  #remove(record: CatalogRecord): void {
    this.#edited.delete(record);
    this.changes.push({ store: 'catalog', remove: record.id });
  }
}
