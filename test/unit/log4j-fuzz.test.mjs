import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';

const HEAP_MB = 256;
/** A step takes a fraction of a second, or some seconds for the seeded cases. A hang takes hours. */
const STEP_LIMIT_MS = 60_000;

test('no configuration crashes, hangs or exhausts its reader', { timeout: 300_000 }, async () => {
  const fuzzer = new Worker(new URL('../support/log4j-fuzzer.mjs', import.meta.url), {
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
  const watchdog = setTimeout(() => fuzzer.terminate(), STEP_LIMIT_MS);
  let step = 'the start';
  fuzzer.on('message', (next) => {
    step = next;
    watchdog.refresh();
  });
  const [outcome] = await once(fuzzer, 'exit').catch((error) => [error]);
  clearTimeout(watchdog);
  expect(outcome, step).toBe(0);
});
