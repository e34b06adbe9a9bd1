import { outsideZone } from './outside-zone.js';

/** A page may have replaced `queueMicrotask` or `Promise`, but it can't replace `await`. */
async function runLater(action: () => void): Promise<void> {
  await undefined;
  action();
}

/** Runs `action` when the running script has ended. */
export function afterTask(action: () => void): void {
  outsideZone(() => void runLater(action));
}
