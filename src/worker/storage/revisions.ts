// Compare-and-swap for IndexedDB, out of `add`, which aborts its transaction when the key exists.
import { type Step, transact } from './transact.js';

/** Of the revisions before the present block, only each block's first is kept. */
const REVISIONS_PER_BLOCK = 1024;
const PROBE_KEY = 'probe';

const add = (key: IDBValidKey): Step => ({ store: 'revisions', method: 'add', args: [0, key] });

const remove = (key: IDBValidKey | IDBKeyRange): Step => ({
  store: 'revisions',
  method: 'delete',
  args: [key],
});

/** If another tab has committed since we read, either our revision or the next block's is taken. */
export function claimRevision(revision: number): Step[] {
  const nextBlock = Math.ceil(revision / REVISIONS_PER_BLOCK) * REVISIONS_PER_BLOCK;
  if (revision < nextBlock) return [add(revision), add(nextBlock), remove(nextBlock)];
  const lastBlock = IDBKeyRange.bound(revision - REVISIONS_PER_BLOCK, revision, true, true);
  return [add(revision), remove(lastBlock)];
}

/** After `commit()`, Firefox commits a transaction even if one of its requests fails. */
export function claimsSurviveCommit(database: IDBDatabase): Promise<boolean> {
  const steps = [add(PROBE_KEY), add(PROBE_KEY), remove(PROBE_KEY)];
  const { transaction, results } = transact(database, steps, { mode: 'readwrite', commits: true });
  void Promise.allSettled(results);
  // idb's `done` can't tell, since it takes a request's error for the transaction's.
  return new Promise((resolve) => {
    transaction.oncomplete = () => resolve(false);
    transaction.onabort = () => resolve(transaction.error?.name !== 'QuotaExceededError');
  });
}
