import { deleteDB, type IDBPDatabase, type IDBPObjectStore, openDB } from 'idb';
import {
  createStores,
  DATABASE_VERSION,
  type StoreName,
} from '../../protocol/database.js';
import { sleep, withTimeout } from '../timers.js';
import { type Change, isRowRange, type RowRange, type Storage } from './storage.js';

/** Of the revisions before the present block, only each block's first is kept. */
const REVISIONS_PER_BLOCK = 1024;
const PROBE_KEY = 'probe';
const TURN_KEY = 'turn';
const TURN_MS = 15;
/** Long enough for the freeze to set in, which stops this timer too. */
const PAUSE_MS = 200;

const TRANSACTION_TIMEOUT_MS = 15_000;

/** A transaction that hangs counts as one that failed. Should it commit after all, a retry sees that. */
async function inTime<Result>(transaction: Promise<Result>): Promise<Result> {
  const outcome = await withTimeout(Promise.all([transaction]), TRANSACTION_TIMEOUT_MS);
  if (!outcome) throw new DOMException('a transaction did not end', 'TimeoutError');
  return outcome[0];
}

const toKeyRange = ({ file, after, through }: RowRange): IDBKeyRange =>
  IDBKeyRange.bound([file, after], [file, through], true);

/**
 * Compare-and-swap out of `add`, which fails and aborts the transaction when its key exists. If
 * another tab has committed since we read, then either our revision or the next block's is taken.
 */
function claim(
  revisions: IDBPObjectStore<unknown, StoreName[], 'revisions', 'readwrite'>,
  revision: number,
): Promise<unknown>[] {
  const nextBlock = Math.ceil(revision / REVISIONS_PER_BLOCK) * REVISIONS_PER_BLOCK;
  return revision < nextBlock
    ? [revisions.add(0, revision), revisions.add(0, nextBlock), revisions.delete(nextBlock)]
    : [
        revisions.add(0, revision),
        revisions.delete(IDBKeyRange.bound(revision - REVISIONS_PER_BLOCK, revision, true, true)),
      ];
}

/** After `commit()`, Firefox commits a transaction even if one of its requests fails. */
function abortsAfterCommit(database: IDBPDatabase): Promise<boolean> {
  const transaction = database.transaction('revisions', 'readwrite');
  const { store } = transaction;
  void Promise.allSettled([
    store.add(0, PROBE_KEY),
    store.add(0, PROBE_KEY),
    store.delete(PROBE_KEY),
  ]);
  transaction.commit();
  // Not `done`, which takes a request's error for the transaction's.
  transaction.done.catch(() => {});
  return new Promise((resolve) => {
    transaction.oncomplete = () => resolve(false);
    transaction.onabort = () => resolve(transaction.error?.name !== 'QuotaExceededError');
  });
}

export const deleteIdbStorage = (name: string): Promise<void> => deleteDB(name);

/** One connection to the database. Once it is closed, by anyone, every call fails. */
export async function openIdbStorage(name: string): Promise<Storage> {
  const database = await openDB(name, DATABASE_VERSION, {
    upgrade: createStores,
    // Someone wants to delete or upgrade the database, and would hang on us.
    blocking: () => database.close(),
  });
  const claimsHold = await abortsAfterCommit(database);
  let lastTurn: unknown;
  let turnWanted = false;
  let pause: Promise<unknown> | undefined;

  async function write(changes: Change[], revision?: number): Promise<void> {
    if (pause) await pause;
    const stores = new Set(changes.map(({ store }) => store));
    if (revision) stores.add('revisions');
    // Relaxed hands the data to the operating system, which is enough to outlive the browser.
    const transaction = database.transaction([...stores], 'readwrite', { durability: 'relaxed' });
    const requests: Promise<unknown>[] = [];
    const errors: Error[] = [];
    try {
      if (revision) {
        const revisions = transaction.objectStore('revisions');
        const noteTurn = (turn: unknown): void => {
          turnWanted = turn !== lastTurn;
          lastTurn = turn;
        };
        requests.push(...claim(revisions, revision), revisions.get(TURN_KEY).then(noteTurn));
      }
      for (const change of changes) {
        const store = transaction.objectStore(change.store);
        requests.push(
          'put' in change
            ? store.put(change.put, change.key)
            : store.delete(isRowRange(change.remove) ? toKeyRange(change.remove) : change.remove),
        );
      }
      if (!revision || claimsHold) transaction.commit();
    } catch (error) {
      // Left alone, the transaction would commit the requests made so far.
      errors.push(error as Error);
      transaction.abort();
    }
    // Only the transaction is waited for: over its quota, Chromium leaves requests unanswered.
    for (const request of requests) request.catch((error) => errors.push(error));
    await inTime(transaction.done).catch((error) => {
      // The claim's error comes first, as some browsers give the transaction a vaguer one.
      throw errors.find(({ name }) => name !== 'AbortError') ?? error;
    });
  }

  return {
    mode: 'indexeddb',
    async read<Value>(name: StoreName, range?: RowRange, limit?: number) {
      if (pause) await pause;
      const transaction = database.transaction(name);
      const values = transaction.store.getAll(range && toKeyRange(range), limit);
      transaction.commit();
      return (await inTime(Promise.all([values, transaction.done])))[0] as Value[];
    },
    write,
    giveWay() {
      if (!turnWanted) return;
      turnWanted = false;
      return sleep(TURN_MS * (1 + Math.random()));
    },
    askForTurn() {
      // Only a courtesy: whatever is wrong with the database, the next commit will find.
      write([{ store: 'revisions', key: TURN_KEY, put: (lastTurn = Math.random()) }]).catch(
        () => {},
      );
    },
    pause() {
      pause = sleep(PAUSE_MS).then(() => (pause = undefined));
    },
    close: () => database.close(),
  };
}
