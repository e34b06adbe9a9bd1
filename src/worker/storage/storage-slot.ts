import { withTimeout } from '../timers.js';
import { deleteIdbStorage, openIdbStorage } from './idb-storage.js';
import { createMemoryStorage } from './memory-storage.js';
import type { Storage } from './storage.js';

const OPEN_TIMEOUT_MS = 4000;
/** A lost database is tried again after this time, and after each failure a little later. */
const FIRST_RETRY_MS = 200;
const RETRY_GROWTH = 1.4;
const LAST_RETRY_MS = 30_000;

/** What a browser says when the fault may be gone in a moment. */
const isPassing = (error: unknown): boolean =>
  /^(Unknown|Abort)Error$/.test((error as Error)?.name);

/** There is no IndexedDB, or this page may not use it. */
const isRefusal = (error: unknown): boolean =>
  !(error instanceof DOMException) || error.name === 'SecurityError';

export interface SlotHooks {
  problem(what: string, cause?: unknown): void;
  /** Memory is about to take the place of a database that may come back. */
  lost(): void;
  /** A connection has opened while the database is lost. The hook must use it or close it. */
  reopened(database: Storage): void;
}

/** Holds the storage that is in use: the database, or while that fails, memory. */
export class StorageSlot {
  current: Storage | undefined;
  /** Memory stands in for a database that may come back. */
  isLost = false;
  readonly #name: string;
  readonly #hooks: SlotHooks;
  #hasOpened = false;
  #retry: ReturnType<typeof setTimeout> | undefined;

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
      return isRefusal(error) && !this.#hasOpened ? this.#useMemory(error) : this.lose(error);
    }
    opening.then(this.#hooks.reopened, () => {});
    return this.lose('it does not answer');
  }

  use(storage: Storage): Storage {
    this.close();
    this.current = storage;
    this.#hasOpened ||= storage.mode === 'indexeddb';
    return storage;
  }

  /** Goes on in memory, and keeps trying the database: on iOS it is often gone for a moment. */
  lose(cause: unknown): Storage {
    this.#hooks.lost();
    const memory = this.#useMemory(cause);
    this.isLost = true;
    this.#retryAfter(FIRST_RETRY_MS);
    return memory;
  }

  close(): void {
    clearTimeout(this.#retry);
    this.isLost = false;
    this.current?.close();
    this.current = undefined;
  }

  async deleteDatabase(): Promise<void> {
    this.close();
    await withTimeout(deleteIdbStorage(this.#name), OPEN_TIMEOUT_MS);
  }

  #useMemory(cause: unknown): Storage {
    this.#hooks.problem('IndexedDB is not usable, so logs are kept in memory', cause);
    return this.use(createMemoryStorage());
  }

  /** A try that hangs doesn't hold up the next. */
  #retryAfter(delayMs: number): void {
    this.#retry = setTimeout(() => {
      openIdbStorage(this.#name).then(this.#hooks.reopened, () => {});
      this.#retryAfter(Math.min(delayMs * RETRY_GROWTH, LAST_RETRY_MS));
    }, delayMs);
  }
}
