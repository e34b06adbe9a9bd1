import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../../support/chromium.mjs';
import { messagesOf, numbered } from '../../support/logging.mjs';

/** A name for this machine that, unlike 127.0.0.1, is not a secure context. */
export const PLAIN_HOST = 'shop.test';

/** The warning that names the fix. */
export const WORKER_WARNING = expect.stringMatching(/^logspool: .*logspool\/worker.*workerUrl/);

/**
 * One browser for the test file. Gives `visit(url)`, which opens a tab with a profile of its own.
 * `page.complaints` gathers its warnings, errors and exceptions.
 */
export function useVisitor() {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium({
      args: [`--host-resolver-rules=MAP ${PLAIN_HOST} 127.0.0.1`],
      protocolTimeout: 600_000,
    });
  });
  afterAll(() => browser?.close());
  return async (url) => {
    const context = await browser.createBrowserContext();
    onTestFinished(() => context.close());
    const page = Object.assign(await context.newPage(), { complaints: [] });
    page.setDefaultTimeout(180_000);
    page.on('pageerror', (error) => page.complaints.push(`uncaught: ${error}`));
    page.on('console', (message) => {
      if (message.location().url?.endsWith('/favicon.ico')) return;
      if (['warn', 'error'].includes(message.type())) page.complaints.push(message.text());
    });
    await page.goto(url);
    return page;
  };
}

export const workerUrls = (page) => page.workers().map((worker) => worker.url());

/** The members of a zip as text, by name. */
export const unzip = (bytes) =>
  Object.fromEntries(
    Object.entries(unzipSync(bytes)).map(([name, member]) => [name, strFromU8(member)]),
  );

export const recordsIn = (ndjson) =>
  ndjson
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/**
 * Has apps/exercise.js log in a page, frame or worker, and expects each record once in the store,
 * at the server and in an export. `received` gives the server's records. Resolves with `status()`.
 */
export async function expectWholeJob(place, received, count = 50) {
  await expect
    .poll(() => place.evaluate(() => !!globalThis.exercise).catch(String), { timeout: 120_000 })
    .toBe(true);
  const { status, stored, zip } = await place.evaluate((n) => globalThis.exercise(n), count);
  const exported = unzip(Buffer.from(zip, 'base64'));
  const expected = numbered(count);
  expect(stored).toEqual(expected);
  expect(messagesOf(received())).toEqual(expected);
  expect(messagesOf(recordsIn(exported['records.ndjson']))).toEqual(expected);
  expect(Object.keys(exported)).toContain('report.html');
  expect(status).toMatchObject({ dropped: 0, waiting: 0, unshipped: 0 });
  return status;
}

/** The whole job, by the worker's own file and IndexedDB, without a word on the console. */
export async function expectFlawless(page, received, count) {
  const status = await expectWholeJob(page, received, count);
  expect(page.complaints).toEqual([]);
  expect(status).toMatchObject({ storage: 'indexeddb', thread: 'worker' });
  expect(workerUrls(page)).toEqual([expect.stringMatching(/^http.*logspool-worker/)]);
}

/** The whole job, by a worker made from the copy of its text, with the one warning. */
export async function expectFallback(page, received) {
  const status = await expectWholeJob(page, received);
  expect(page.complaints.filter((text) => /^(logspool|uncaught)/.test(text))).toEqual([
    WORKER_WARNING,
  ]);
  expect(status).toMatchObject({ storage: 'indexeddb', thread: 'worker' });
  expect(workerUrls(page)).toEqual([expect.stringMatching(/^blob:/)]);
}
