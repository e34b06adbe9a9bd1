import { wrap } from 'idb';
import { STORE_OF_EVERY_WRITE, type StoreName } from '../../protocol/database.js';

/** One request of a transaction, as data. */
export interface Step {
  store: StoreName;
  method: 'add' | 'put' | 'delete' | 'clear' | 'get' | 'getAll';
  args: unknown[];
}

/** A transaction whose requests have all been made. */
export interface Begun {
  transaction: IDBTransaction;
  /** One for each step. */
  results: Promise<unknown>[];
}

type Requests = Record<Step['method'], (...args: unknown[]) => IDBRequest>;

/** Relaxed hands the data to the operating system, which is enough to outlive the browser. */
const OPTIONS = { durability: 'relaxed' } as const;

/**
 * Chromium freezes a worker at the start of any function, and a transaction that is then open blocks
 * all other tabs. So from its beginning to `commit()` this calls no script, not even idb's wrappers.
 */
export function transact(
  database: IDBDatabase,
  steps: readonly Step[],
  { mode, commits }: { mode: IDBTransactionMode; commits: boolean },
): Begun {
  const stores = new Set(steps.map(({ store }) => store));
  if (mode === 'readwrite') stores.add(STORE_OF_EVERY_WRITE);
  const requests: IDBRequest[] = [];
  const transaction = database.transaction([...stores], mode, OPTIONS);
  try {
    for (const { store, method, args } of steps) {
      requests.push((transaction.objectStore(store) as unknown as Requests)[method](...args));
    }
    if (commits) transaction.commit();
  } catch (error) {
    // Left alone, the transaction would commit the requests made so far.
    transaction.abort();
    throw error;
  }
  return { transaction, results: requests.map((request) => wrap(request)) };
}
