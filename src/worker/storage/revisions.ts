// Compare-and-swap for IndexedDB, out of `add`, which aborts its transaction when the key exists.
import type { IDBPDatabase, IDBPObjectStore } from 'idb';
import type { StoreName } from '../../protocol/database.js';

/** Of the revisions before the present block, only each block's first is kept. */
const REVISIONS_PER_BLOCK = 1024;
const PROBE_KEY = 'probe';

export type RevisionStore = IDBPObjectStore<unknown, StoreName[], 'revisions', 'readwrite'>;

/** If another tab has committed since we read, either our revision or the next block's is taken. */
export function claimRevision(revisions: RevisionStore, revision: number): Promise<unknown>[] {
  const nextBlock = Math.ceil(revision / REVISIONS_PER_BLOCK) * REVISIONS_PER_BLOCK;
  const claim = revisions.add(0, revision);
  if (revision < nextBlock)
    return [claim, revisions.add(0, nextBlock), revisions.delete(nextBlock)];
  const lastBlock = IDBKeyRange.bound(revision - REVISIONS_PER_BLOCK, revision, true, true);
  return [claim, revisions.delete(lastBlock)];
}

/** After `commit()`, Firefox commits a transaction even if one of its requests fails. */
export function claimsSurviveCommit(database: IDBPDatabase): Promise<boolean> {
  const transaction = database.transaction('revisions', 'readwrite');
  const { store } = transaction;
  const requests = [store.add(0, PROBE_KEY), store.add(0, PROBE_KEY), store.delete(PROBE_KEY)];
  transaction.commit();
  // `done` can't tell, since it takes a request's error for the transaction's.
  void Promise.allSettled([...requests, transaction.done]);
  return new Promise((resolve) => {
    transaction.oncomplete = () => resolve(false);
    transaction.onabort = () => resolve(transaction.error?.name !== 'QuotaExceededError');
  });
}
