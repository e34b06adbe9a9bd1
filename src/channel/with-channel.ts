import { within } from '../platform/within.js';
import type { Channel, Front } from './contract.js';

/** A fetch of logspool's own code that takes longer is not waited for. */
export const LOAD_TIMEOUT_MS = 18_000;

export const loadError = (cause: unknown): Error =>
  new Error(`logspool: the store could not be loaded: ${cause}`, { cause });

/**
 * Does `work` with the back, which is fetched now if need be. Rejects when the code of the back or
 * of the engine can't be fetched. The records are kept then, and work that has begun goes on.
 */
export async function withChannel<Result>(
  front: Front,
  work: (channel: Channel) => Promise<Result>,
): Promise<Result> {
  const channel =
    front.back ??
    (await within(LOAD_TIMEOUT_MS, front.load()).catch((cause) => {
      throw loadError(cause);
    }));
  const { onNoEngine } = channel.connection;
  return new Promise((resolve, reject) => {
    const giveUp = (cause: unknown): void => {
      onNoEngine.delete(giveUp);
      reject(loadError(cause));
    };
    onNoEngine.add(giveUp);
    void work(channel)
      .then(resolve, reject)
      .finally(() => onNoEngine.delete(giveUp));
  });
}
