import { attempt } from '../../platform/attempt.js';
import { createStores, DATABASE_NAME, DATABASE_VERSION } from '../../protocol/database.js';
import type { Batch } from '../../protocol/messages.js';
import type { Connection } from '../connection/connection.js';
import { batchKeyPrefix } from './left-behind.js';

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

const idOf = ({ writer, number }: Batch): string => `${writer}:${number}`;

export function createLastWords(connection: Connection, storageName = DATABASE_NAME): LastWords {
  /** The saved batches, each with the characters that it takes in localStorage. */
  const saved = new Map<Batch, number>();
  let localChars = 0;
  let request: IDBOpenDBRequest | undefined;

  function close(): void {
    const opened = request;
    request = undefined;
    attempt(() => opened!.result.close());
  }

  return {
    prepare() {
      request ??= attempt(() => {
        const opening = indexedDB.open(storageName, DATABASE_VERSION);
        opening.onupgradeneeded = () => createStores(opening.result);
        opening.onsuccess = () => {
          if (opening === request) opening.result.onversionchange = opening.result.onclose = close;
          else opening.result.close();
        };
        return opening;
      });
    },
    save(uncommitted) {
      const batches = uncommitted.filter((batch) => !saved.has(batch));
      if (!batches.length) return;
      for (const batch of batches) {
        const chars = attempt(() => {
          const json = localChars < MAX_LOCAL_CHARS ? JSON.stringify(batch) : '';
          if (json) localStorage.setItem(batchKeyPrefix(storageName) + idOf(batch), json);
          return json.length;
        });
        saved.set(batch, chars ?? 0);
        localChars += chars ?? 0;
      }
      attempt(() => {
        const transaction = request!.result.transaction('rescued', 'readwrite');
        for (const batch of batches) transaction.objectStore('rescued').put(batch, idOf(batch));
        transaction.commit();
      });
      connection.call((engine) => engine.rescue(batches)).catch(() => {});
    },
    forget(batch) {
      const chars = saved.get(batch);
      saved.delete(batch);
      if (!chars) return;
      localChars -= chars;
      localStorage.removeItem(batchKeyPrefix(storageName) + idOf(batch));
    },
    close,
  };
}
