import { deleteDB, type IDBPDatabase, type IDBPTransaction, openDB } from 'idb';
import { createStores, DATABASE_VERSION, type StoreName } from '../../protocol/database.js';
import { sleep, withTimeout } from '../timers.js';
import { claimRevision, claimsSurviveCommit, type RevisionStore } from './revisions.js';
import { type Change, isRowRange, type RowRange, type Storage } from './storage.js';

/** In `revisions`. A tab that keeps losing to the others changes its value. */
const TURN_KEY = 'turn';
const TURN_MS = 15;
/** Long enough for the freeze to set in, which stops this timer too. */
const PAUSE_MS = 200;
const TRANSACTION_TIMEOUT_MS = 15_000;

/** A transaction that hangs counts as one that failed. Should it commit after all, a retry sees that. */
async function inTime(transaction: Promise<unknown>): Promise<void> {
  const hasEnded = await withTimeout(
    transaction.then(() => true),
    TRANSACTION_TIMEOUT_MS,
  );
  if (!hasEnded) throw new DOMException('a transaction did not end', 'TimeoutError');
}

const toKeyRange = ({ file, after, through }: RowRange): IDBKeyRange =>
  IDBKeyRange.bound([file, after], [file, through], true);

function request(
  transaction: IDBPTransaction<unknown, StoreName[], 'readwrite'>,
  change: Change,
): Promise<unknown> {
  const store = transaction.objectStore(change.store);
  if ('put' in change) return store.put(change.put, change.key);
  if ('clear' in change) return store.clear();
  return store.delete(isRowRange(change.remove) ? toKeyRange(change.remove) : change.remove);
}

class IdbStorage implements Storage {
  readonly mode = 'indexeddb';
  readonly #database: IDBPDatabase;
  readonly #claimsSurviveCommit: boolean;
  #lastTurn: unknown;
  #isTurnWanted = false;
  #pause: Promise<void> | undefined;

  constructor(database: IDBPDatabase, claimsSurvive: boolean) {
    this.#database = database;
    this.#claimsSurviveCommit = claimsSurvive;
  }

  async read<Value>(store: StoreName, range?: RowRange, limit?: number): Promise<Value[]> {
    if (this.#pause) await this.#pause;
    const transaction = this.#database.transaction(store);
    const values = transaction.store.getAll(range && toKeyRange(range), limit);
    transaction.commit();
    await inTime(Promise.all([values, transaction.done]));
    return values;
  }

  async write(changes: Change[], revision?: number): Promise<void> {
    if (this.#pause) await this.#pause;
    const stores = new Set(changes.map(({ store }) => store));
    if (revision) stores.add('revisions');
    // Relaxed hands the data to the operating system, which is enough to outlive the browser.
    const options = { durability: 'relaxed' } as const;
    const transaction = this.#database.transaction([...stores], 'readwrite', options);
    const requests: Promise<unknown>[] = [];
    const errors: Error[] = [];
    try {
      if (revision) requests.push(...this.#claim(transaction.objectStore('revisions'), revision));
      for (const change of changes) requests.push(request(transaction, change));
      if (!revision || this.#claimsSurviveCommit) transaction.commit();
    } catch (error) {
      // Left alone, the transaction would commit the requests made so far.
      errors.push(error as Error);
      transaction.abort();
    }
    // Only the transaction is waited for: over its quota, Chromium leaves requests unanswered.
    for (const made of requests) made.catch((error) => errors.push(error));
    await inTime(transaction.done).catch((error) => {
      // The claim's error comes first, as some browsers give the transaction a vaguer one.
      throw errors.find(({ name }) => name !== 'AbortError') ?? error;
    });
  }

  giveWay(): Promise<void> | void {
    if (!this.#isTurnWanted) return;
    this.#isTurnWanted = false;
    return sleep(TURN_MS * (1 + Math.random()));
  }

  askForTurn(): void {
    this.#lastTurn = Math.random();
    // Only a courtesy: whatever is wrong with the database, the next commit will find.
    this.write([{ store: 'revisions', key: TURN_KEY, put: this.#lastTurn }]).catch(() => {});
  }

  pause(): void {
    this.#pause = sleep(PAUSE_MS).then(() => {
      this.#pause = undefined;
    });
  }

  close(): void {
    this.#database.close();
  }

  /** Every commit also looks whether another tab has asked for a turn. */
  #claim(revisions: RevisionStore, revision: number): Promise<unknown>[] {
    const noteTurn = (turn: unknown): void => {
      this.#isTurnWanted = turn !== this.#lastTurn;
      this.#lastTurn = turn;
    };
    return [...claimRevision(revisions, revision), revisions.get(TURN_KEY).then(noteTurn)];
  }
}

/** One connection to the database. Once it is closed, by anyone, every call fails. */
export async function openIdbStorage(name: string): Promise<Storage> {
  const database = await openDB(name, DATABASE_VERSION, {
    upgrade: createStores,
    // Someone wants to delete or upgrade the database, and would hang on us.
    blocking: () => database.close(),
  });
  return new IdbStorage(database, await claimsSurviveCommit(database));
}

export const deleteIdbStorage = (name: string): Promise<void> => deleteDB(name);
