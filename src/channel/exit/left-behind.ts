import { attempt } from '../../platform/attempt.js';
import { DATABASE_NAME } from '../../protocol/database.js';
import type { Batch, Engine, EngineStatus } from '../../protocol/messages.js';

/** Begins the localStorage key of a batch that a page could not see committed. */
export const BATCH_KEY_PREFIX = 'logspool.batch.';

export const batchKeyPrefix = (storageName: string): string => `${storageName}.batch.`;

/** Whether the key is a batch's of this instance, and not of one whose name begins alike. */
export function isBatchKey(key: string, storageName: string): boolean {
  const prefix = batchKeyPrefix(storageName);
  return key.startsWith(prefix) && /^\w+:\d+$/.test(key.slice(prefix.length));
}

/** Commits the batches that pages left in localStorage or in the database, and removes them. */
export async function recoverLeftBehind(
  engine: Engine,
  storageName = DATABASE_NAME,
): Promise<EngineStatus> {
  const keys =
    attempt(() => Object.keys(localStorage).filter((key) => isBatchKey(key, storageName))) ??
    [];
  const batches = keys.map((key) => attempt(() => JSON.parse(localStorage.getItem(key)!) as Batch));
  try {
    return await engine.recover(
      batches.filter((batch) => batch?.format === 1 && batch.parts) as Batch[],
    );
  } finally {
    // A later release's batch stays for that release. One that the engine can't use never will do.
    keys.forEach((key, index) => (batches[index]?.format ?? 1) > 1 || localStorage.removeItem(key));
  }
}
