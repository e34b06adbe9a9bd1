import { createStores, DATABASE_VERSION } from '../../protocol/database.js';
import type { Head } from '../../protocol/schema.js';
import type { Consent } from '../../protocol/shipping.js';

/**
 * Runs `work` on the store `rescued`, where batches wait for an engine to write them to their files.
 * It is told what the user allows. Calls take effect in order, and resolve once they are committed.
 */
export function withRescued<Result>(
  storageName: string,
  work: (rescued: IDBObjectStore, consent: Consent) => Result,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(storageName, DATABASE_VERSION);
    opening.onupgradeneeded = () => createStores(opening.result);
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(['catalog', 'rescued'], 'readwrite');
      const head: IDBRequest<Head | undefined> = transaction.objectStore('catalog').get(0);
      transaction.onabort = () => reject(transaction.error);
      head.onsuccess = () => {
        const consent = head.result?.choice?.consent ?? 'ship';
        const result = work(transaction.objectStore('rescued'), consent);
        transaction.oncomplete = () => resolve(result);
      };
      opening.result.close();
    };
  });
}
