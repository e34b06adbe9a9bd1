import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import { plainJson } from '../../platform/plain-json.js';
import { batchKey, DATABASE_VERSION, upgradeDatabase } from '../../protocol/database.js';
import type { Batch } from '../../protocol/messages.js';
import { localKeyOf, readLeftBehind } from './left-behind.js';

/** Our share of localStorage, which holds about five million characters and is the app's. */
const MAX_LOCAL_CHARS = 1_500_000;

/**
 * Saves uncommitted batches for the next page to commit. No one way always works as a page goes, so
 * they are written both to localStorage and to the database.
 */
export interface Rescue {
  /** Opens the page's own connection, for which there will be no time at the end. */
  prepare(): void;
  /** Gives those that had not been saved before. */
  save(batches: readonly Batch[]): Batch[];
  /** The batch is committed after all. */
  forget(batch: Batch): void;
  close(): void;
}

export function createRescue(storageName: string): Rescue {
  const savedNumbers = new Set<number>();
  /** Null where the database can't be opened, so that no later record tries again. */
  let opening: IDBOpenDBRequest | null | undefined;

  function open(): IDBOpenDBRequest {
    const request = indexedDB.open(storageName, DATABASE_VERSION);
    request.onupgradeneeded = () => upgradeDatabase(request.result);
    request.onsuccess = () => {
      const database = request.result;
      database.onversionchange = close;
      database.onclose = close;
      if (request !== opening) database.close();
    };
    return request;
  }

  function prepare(): void {
    if (opening === undefined) opening = attempt(() => outsideZone(open)) ?? null;
  }

  function close(): void {
    attempt(() => opening?.result.close());
    opening = undefined;
  }

  function saveInLocalStorage(batches: readonly Batch[]): void {
    let chars = readLeftBehind(storageName).reduce((sum, { json }) => sum + json.length, 0);
    for (const batch of batches) {
      if (chars >= MAX_LOCAL_CHARS) return;
      const json = plainJson(batch);
      chars += json.length;
      attempt(() => localStorage.setItem(localKeyOf(batch, storageName), json));
    }
  }

  function saveInDatabase(batches: readonly Batch[]): void {
    const transaction = opening?.result.transaction('rescued', 'readwrite');
    for (const batch of batches) transaction?.objectStore('rescued').put(batch, batchKey(batch));
    transaction?.commit();
  }

  return {
    prepare,
    save(uncommitted) {
      const batches = uncommitted.filter(({ number }) => !savedNumbers.has(number));
      if (!batches.length) return batches;
      for (const { number } of batches) savedNumbers.add(number);
      saveInLocalStorage(batches);
      prepare();
      const write = (): void => attempt(() => saveInDatabase(batches));
      if (opening?.readyState === 'pending') opening.addEventListener('success', write);
      else write();
      return batches;
    },
    forget(batch) {
      if (!savedNumbers.delete(batch.number)) return;
      attempt(() => localStorage.removeItem(localKeyOf(batch, storageName)));
    },
    close,
  };
}
