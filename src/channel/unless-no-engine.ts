import type { SharedChannel } from './contract.js';

/** Waits for `work`, but not for an engine whose code can't be fetched. The work itself goes on. */
export function unlessNoEngine<Result>(
  channel: SharedChannel | undefined,
  work: Promise<Result>,
): Promise<Result> {
  const listeners = channel?.connection.onNoEngine;
  return new Promise((resolve, reject) => {
    const giveUp = (cause: unknown): void => {
      listeners?.delete(giveUp);
      reject(new Error(`logspool: the store could not be loaded: ${cause}`, { cause }));
    };
    listeners?.add(giveUp);
    void work.then(resolve, reject).finally(() => listeners?.delete(giveUp));
  });
}
