import type { Owner } from '../../loggers/appender.js';
import { attempt } from '../../platform/attempt.js';
import { keptReportsName } from './names.js';

/** A problem report that waits to be sent. It is a stored format. Headers are never kept. */
export interface KeptReport {
  format: 1;
  /** Its key. */
  reference: string;
  /** When it was made, in milliseconds since 1970. */
  time: number;
  /** Absolute, since another page may send it. */
  url: string;
  credentials: RequestCredentials | undefined;
  /** Not a Blob, which Safari refuses to store in a private window. */
  zip: ArrayBuffer;
}

const STORE = 'reports';
const MAX_REPORTS = 10;

function open(name: string): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(name, 1);
    request.onupgradeneeded = () =>
      request.result.createObjectStore(STORE, { keyPath: 'reference' });
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** The reports that wait to be sent, in a database of their own. */
export class ReportStore {
  private readonly name: string;

  constructor(owner: Owner) {
    this.name = keptReportsName(owner);
  }

  /** Rejects when the report can't be stored, or too many wait. */
  async add(report: KeptReport): Promise<void> {
    const count = await this.run((store) => store.count());
    if (count >= MAX_REPORTS) throw new RangeError(`${MAX_REPORTS} reports are waiting already`);
    await this.run((store) => store.put(report));
    attempt(() => localStorage.setItem(this.name, 'waiting'));
  }

  get(reference: string): Promise<KeptReport | undefined> {
    return this.run((store) => store.get(reference));
  }

  async remove(reference: string): Promise<void> {
    await this.run((store) => store.delete(reference));
    await this.references();
  }

  /** When there are none, it also removes the key in localStorage that makes a new page look here. */
  async references(): Promise<string[]> {
    const references = (await this.mayExist()) ? await this.run((store) => store.getAllKeys()) : [];
    if (!references.length) attempt(() => localStorage.removeItem(this.name));
    return references.map(String);
  }

  /** Opening would bring back a database that has been erased. */
  private async mayExist(): Promise<boolean> {
    const databases = await indexedDB.databases?.();
    return databases?.some(({ name }) => name === this.name) ?? true;
  }

  /** The database is open for one request at a time, so it never holds up an erasure. */
  private async run<Result>(ask: (store: IDBObjectStore) => IDBRequest<Result>): Promise<Result> {
    const database = await open(this.name);
    try {
      const transaction = database.transaction(STORE, 'readwrite');
      const request = ask(transaction.objectStore(STORE));
      return await new Promise((resolve, reject) => {
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => reject(transaction.error);
      });
    } finally {
      database.close();
    }
  }
}
