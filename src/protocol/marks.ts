// Under `captureCrashes` each open page keeps a mark in a small database, and removes it when it
// exits cleanly. The worker flags the mark during a hang. docs/architecture.md has the format.

const VERSION = 1;
const STORE = 'marks';

/** The key of the flag that says that the page of this mark hangs. */
export const hangKeyOf = (markId: string): string => `${markId}:hanging`;

/** A mark and its flag. */
export const keysOf = (markId: string): IDBKeyRange => IDBKeyRange.bound(markId, hangKeyOf(markId));

/** Opens the marks of an instance. No instance's name has a `#`, so this is no database of logs. */
export function openMarks(storageName: string): Promise<IDBDatabase> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(`${storageName}#pages`, VERSION);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      opening.result.onversionchange = () => opening.result.close();
      resolve(opening.result);
    };
  });
}

/** Makes one request and commits it at once, so that a page that freezes holds nobody up. */
export function inMarks<Result>(
  marks: IDBDatabase,
  ask: (store: IDBObjectStore) => IDBRequest<Result>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const transaction = marks.transaction(STORE, 'readwrite');
    const request = ask(transaction.objectStore(STORE));
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
    transaction.commit();
  });
}
