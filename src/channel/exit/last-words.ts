import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import { plainJson } from '../../platform/plain-json.js';
import { batchKey, createStores, DATABASE_VERSION } from '../../protocol/database.js';
import type { Batch } from '../../protocol/messages.js';
import type { Connection } from '../connection/contract.js';
import { localKeyOf } from './left-behind.js';

/** Our share of localStorage, which holds about five million characters and is the app's. */
const MAX_LOCAL_CHARS = 1_500_000;

/** Saves uncommitted batches as the page goes. No one way always works, so it takes three. */
export interface LastWords {
  /** Opens the page's own connection, for which there will be no time at the end. */
  prepare(): void;
  save(batches: readonly Batch[]): void;
  /** The batch is committed after all. */
  forget(batch: Batch): void;
  close(): void;
}

export function createLastWords(connection: Connection, storageName: string): LastWords {
  /** The saved batches, each with the characters that it takes in localStorage. */
  const saved = new Map<Batch, number>();
  let localChars = 0;
  /** Null where the database can't be opened, so that no later record tries again. */
  let opening: IDBOpenDBRequest | null | undefined;

  function open(): IDBOpenDBRequest {
    const request = indexedDB.open(storageName, DATABASE_VERSION);
    request.onupgradeneeded = () => createStores(request.result);
    request.onsuccess = () => {
      const database = request.result;
      database.onversionchange = close;
      database.onclose = close;
      if (request !== opening) database.close();
    };
    return request;
  }

  function close(): void {
    attempt(() => opening?.result.close());
    opening = undefined;
  }

  /** Gives the characters that it has taken. */
  function saveInLocalStorage(batch: Batch): number {
    if (localChars >= MAX_LOCAL_CHARS) return 0;
    const json = plainJson(batch);
    localStorage.setItem(localKeyOf(batch, storageName), json);
    localChars += json.length;
    return json.length;
  }

  function saveInDatabase(batches: readonly Batch[]): void {
    const transaction = opening?.result.transaction('rescued', 'readwrite');
    for (const batch of batches) transaction?.objectStore('rescued').put(batch, batchKey(batch));
    transaction?.commit();
  }

  return {
    prepare() {
      if (opening === undefined) opening = attempt(() => outsideZone(open)) ?? null;
    },
    save(uncommitted) {
      const batches = uncommitted.filter((batch) => !saved.has(batch));
      if (!batches.length) return;
      for (const batch of batches) saved.set(batch, attempt(() => saveInLocalStorage(batch)) ?? 0);
      attempt(() => saveInDatabase(batches));
      connection.tell((engine) => engine.rescue(batches));
    },
    forget(batch) {
      const chars = saved.get(batch);
      saved.delete(batch);
      if (!chars) return;
      localChars -= chars;
      attempt(() => localStorage.removeItem(localKeyOf(batch, storageName)));
    },
    close,
  };
}
