import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.mjs';
import { burst, configurePage, flush, numbered, storedMessages } from '../support/logging.mjs';
import { startSite } from '../support/site.mjs';

/** A site and a profile. `visit` starts a browser on them, and `kill` ends it with no warning. */
async function useProfile() {
  const site = await startSite();
  const userDataDir = mkdtempSync(join(tmpdir(), 'logspool-'));
  let browser;
  async function visit() {
    browser = await launchChromium({ userDataDir });
    const page = await browser.newPage();
    await page.goto(site.url);
    return page;
  }
  async function kill() {
    process.kill(-browser.process().pid, 'SIGKILL');
    await once(browser.process(), 'exit');
  }
  onTestFinished(async () => {
    await browser?.close();
    site.close();
    rmSync(userDataDir, { recursive: true, maxRetries: 5 });
  });
  return { site, visit, kill };
}

test('after a killed browser, all that flush confirmed is there', async () => {
  const { visit, kill } = await useProfile();
  const page = await visit();
  await configurePage(page);
  await burst(page, 5000);
  await flush(page);
  await kill();
  expect(await storedMessages(await visit())).toEqual(numbered(5000));
});

/** In a page or a worker: from now on no write ends, as if the disk were slow. */
function holdWritesOpen() {
  const { commit } = IDBTransaction.prototype;
  IDBTransaction.prototype.commit = function () {
    if (this.mode === 'readonly') return commit.call(this);
    self.heldWrites = (self.heldWrites ?? 0) + 1;
    const store = this.objectStore(this.objectStoreNames[0]);
    const keepBusy = () => (store.get('nothing').onsuccess = keepBusy);
    keepBusy();
  };
}

test("a kill while the worker commits and the page saves its batches doesn't cost the store", async () => {
  const { visit, kill } = await useProfile();
  const page = await visit();
  await configurePage(page);
  await burst(page, 100);
  await flush(page);

  const threads = [page, page.workers()[0]];
  for (const thread of threads) await thread.evaluate(holdWritesOpen);
  await burst(page, 10, 'late');
  await expect.poll(() => threads[1].evaluate(() => self.heldWrites)).toBeGreaterThan(0);
  await page.evaluate(() => void dispatchEvent(new PageTransitionEvent('pagehide')));
  expect(await page.evaluate(() => self.heldWrites)).toBeGreaterThan(0);
  // The browser needs a moment to put the unfinished writes on disk.
  await sleep(500);
  await kill();

  const stored = await storedMessages(await visit());
  expect(stored.slice(0, 100)).toEqual(numbered(100));
});
