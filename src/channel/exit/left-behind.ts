import { attempt } from '../../platform/attempt.js';
import { batchKey } from '../../protocol/database.js';
import type { Batch, LeftBehind } from '../../protocol/messages.js';

const prefixOf = (storageName: string): string => `${storageName}.batch.`;

/** The key in localStorage of a batch that a page could not see committed. */
export const localKeyOf = (batch: Batch, storageName: string): string =>
  prefixOf(storageName) + batchKey(batch);

/** Whether the key is such a one of this instance, and not of one whose name begins alike. */
export function isBatchKey(key: string, storageName: string): boolean {
  const prefix = prefixOf(storageName);
  return key.startsWith(prefix) && /^\w+:\d+$/.test(key.slice(prefix.length));
}

/** The batches that pages have left in localStorage, which a worker cannot read. */
export function readLeftBehind(storageName: string): LeftBehind[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  return keys
    .filter((key) => isBatchKey(key, storageName))
    .map((key) => ({ key, json: `${localStorage.getItem(key)}` }));
}

/** Called when the engine has taken them. */
export function removeLeftBehind(keys: string[]): void {
  for (const key of keys) localStorage.removeItem(key);
}
