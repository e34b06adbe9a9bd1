import { attempt } from '../../platform/attempt.js';
import type { Batch, Engine, EngineStatus } from '../../protocol/messages.js';

/** Begins the localStorage key of a batch that a page could not see committed. */
export const BATCH_KEY_PREFIX = 'logspool.batch.';

/** Commits the batches that pages left in localStorage or in the database, and removes them. */
export async function recoverLeftBehind(engine: Engine): Promise<EngineStatus> {
  const keys =
    attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(BATCH_KEY_PREFIX))) ??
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
