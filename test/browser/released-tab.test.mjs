// A tab that was opened before a deploy goes on running the earlier release, on the same database.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import {
  burst,
  configurePage,
  flush,
  numbered,
  ownMessages,
  status,
  storedRecords,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { NEVER_MS } from '../support/shipping.mjs';

const scene = useScene();
const FILE = { maxFileSize: '20KB', maxBackups: 100, ship: { url: '/logs', interval: NEVER_MS } };
const built = (name) => String(gunzipSync(readFileSync(`test/fixtures/release-0.1.0/${name}.gz`)));

/** Open it last: a tab that is being hidden ships at once. */
async function releasedTab() {
  Object.assign(scene.site.routes, {
    '/old/page.js': built('page.js'),
    '/old/worker.js': built('worker.js'),
    '/old': `<script type="module">
      import * as released from '/old/page.js';
      Object.assign(window, { logspool: released, store: released });
    </script>`,
  });
  const page = await scene.open('/old');
  await configurePage(page, FILE, { workerUrl: '/old/worker.js' });
  return page;
}

test('both releases write, roll, read and ship one file, with no gap and nothing stored twice', async () => {
  const tabs = { new: await scene.open(), old: await releasedTab() };
  await configurePage(tabs.new, FILE, { app: { name: 'shop', version: '2.0.0' } });
  for (let round = 0; round < 6; round++) {
    const writing = Object.entries(tabs).map(async ([name, page]) => {
      await burst(page, 100, name, round * 100);
      await flush(page);
    });
    await Promise.all(writing);
    await flush(round % 2 ? tabs.old : tabs.new, { ship: true });
  }
  for (const [name, page] of Object.entries(tabs)) {
    const messages = ownMessages(await storedRecords(page));
    expect(messages).toEqual(ownMessages(scene.site.unique()));
    expect(messages.filter((message) => message.startsWith(name))).toEqual(numbered(600, name));
    expect(await status(page)).toMatchObject({
      storage: 'indexeddb',
      thread: 'worker',
      dropped: 0,
    });
  }
});

test("the earlier release's records expire one by one, and it reads what is left", async () => {
  const [page, old] = [await scene.open(), await releasedTab()];
  await old.evaluate(async () => {
    const { now } = Date;
    for (const age of [60, 10, 40, 5]) {
      Date.now = () => now() - age * 86_400_000;
      logspool.getLogger().info(`${age} days old`);
    }
    Date.now = now;
    await logspool.flush();
  });
  await configurePage(page, FILE);
  await flush(page, { ship: true });
  await flush(old, { ship: true });
  const kept = ['10 days old', '5 days old'];
  expect(ownMessages(await old.evaluate(() => Array.fromAsync(store.readRecords())))).toEqual(kept);
  expect(ownMessages(scene.site.unique())).toEqual(kept);
});

test('the earlier release does not ship what a new tab has withheld', async () => {
  const [page, old] = [await scene.open(), await releasedTab()];
  await configurePage(page, FILE);
  await burst(page, 5, 'before');
  await page.evaluate(() => logspool.setConsent('store'));
  await burst(page, 5, 'after');
  await flush(page);
  await flush(old, { ship: true });
  expect(scene.site.requests).toEqual([]);
  expect(await storedRecords(old)).toHaveLength(10);
});
