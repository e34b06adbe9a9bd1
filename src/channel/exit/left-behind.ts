import { attempt } from '../../platform/attempt.js';
import { batchKey } from '../../protocol/database.js';
import type { Batch, Engine, EngineStatus } from '../../protocol/messages.js';

const prefixOf = (storageName: string): string => `${storageName}.batch.`;

/** The key in localStorage of a batch that a page could not see committed. */
export const localKeyOf = (batch: Batch, storageName: string): string =>
  prefixOf(storageName) + batchKey(batch);

/** Whether the key is such a one of this instance, and not of one whose name begins alike. */
export function isBatchKey(key: string, storageName: string): boolean {
  const prefix = prefixOf(storageName);
  return key.startsWith(prefix) && /^\w+:\d+$/.test(key.slice(prefix.length));
}

/** Commits the batches that pages left in localStorage or in the database, and removes them. */
export async function recoverLeftBehind(
  engine: Engine,
  storageName: string,
): Promise<EngineStatus> {
  const batches: Batch[] = [];
  const spentKeys: string[] = [];
  for (const key of attempt(() => Object.keys(localStorage)) ?? []) {
    if (!isBatchKey(key, storageName)) continue;
    const batch: Batch | undefined = attempt(() => JSON.parse(`${localStorage.getItem(key)}`));
    // A later release's batch stays for that release. A damaged one will never be of use.
    if (batch && batch.format > 1) continue;
    if (batch?.format === 1 && batch.parts) batches.push(batch);
    spentKeys.push(key);
  }
  try {
    return await engine.recover(batches);
  } finally {
    for (const key of spentKeys) localStorage.removeItem(key);
  }
}
