import { withTimeout } from '../timers.js';
import { deleteIdbStorage, openIdbStorage } from './idb-storage.js';
import { createMemoryStorage } from './memory-storage.js';
import type { Storage } from './storage.js';

const OPEN_TIMEOUT_MS = 4000;

/** What a browser says when it is in passing trouble. */
const isPassing = (error: unknown): boolean =>
  /^(Unknown|Abort)Error$/.test((error as Error)?.name);

export interface SlotHooks {
  trouble(what: string, cause?: unknown): void;
  /** The database has opened after its time was up. */
  openedLate(database: Storage): void;
}

/** Holds the storage that is in use: the database, or where that fails, memory. */
export class StorageSlot {
  current: Storage | undefined;
  /** Memory stands in for a database that may yet open. */
  awaitingDatabase = false;
  readonly #name: string;
  readonly #hooks: SlotHooks;

  constructor(name: string, hooks: SlotHooks) {
    this.#name = name;
    this.#hooks = hooks;
  }

  /** Rejects only when another try may succeed. */
  async open(): Promise<Storage> {
    const opening = openIdbStorage(this.#name);
    try {
      const database = await withTimeout(opening, OPEN_TIMEOUT_MS);
      if (database) return this.use(database);
    } catch (error) {
      if (isPassing(error)) throw error;
      return this.useMemory(error);
    }
    this.awaitingDatabase = true;
    opening.then(this.#hooks.openedLate, () => {
      this.awaitingDatabase = false;
    });
    return this.useMemory('it does not answer');
  }

  use(storage: Storage): Storage {
    this.close();
    this.current = storage;
    return storage;
  }

  useMemory(cause: unknown): Storage {
    this.#hooks.trouble('IndexedDB is not usable, so logs are kept in memory', cause);
    return this.use(createMemoryStorage());
  }

  close(): void {
    this.current?.close();
    this.current = undefined;
  }

  async deleteDatabase(): Promise<void> {
    this.close();
    await withTimeout(deleteIdbStorage(this.#name), OPEN_TIMEOUT_MS);
  }
}
