import { backgroundTimer } from './background-timer.js';

/** Settles as `work` does, but rejects when it takes too long. The work itself goes on. */
export function within<Result>(limitMs: number, work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error(`no answer in ${limitMs / 1000} s`));
    const timer = backgroundTimer(giveUp, limitMs);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
