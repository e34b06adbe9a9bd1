import { describe, expect, test } from 'vitest';
import { dumpDatabase } from '../support/database-dump.mjs';
import {
  burst,
  configurePage,
  flush,
  messagesOf,
  noticesIn,
  numbered,
  ownMessages,
  status,
  storedMessages,
  storedRecords,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { logOne, NEVER_MS, openShipping, pretendToLeave } from '../support/shipping.mjs';

const scene = useScene();
const DAY_MS = 86_400_000;
const setConsent = (page, consent) => page.evaluate((c) => logspool.setConsent(c), consent);
const wholeDatabase = async (page) => JSON.stringify(await dumpDatabase(page, 'logspool'));
const getConsent = (page) => page.evaluate(() => logspool.getConsent());

/** Both are opened before either is configured, since a tab that is being hidden ships at once. */
async function twoTabs(ship = {}) {
  const tabs = [await scene.open(), await scene.open()];
  for (const tab of tabs) {
    await configurePage(tab, { ship: { url: '/logs', interval: NEVER_MS, ...ship } });
  }
  return tabs;
}

/** Gives the tab every occasion to send. Its own request afterwards shows that none is under way. */
async function tempt(page) {
  await page.evaluate(() => void dispatchEvent(new Event('online')));
  await flush(page, { ship: true });
  await pretendToLeave(page);
  await page.evaluate(() =>
    logspool
      .shutdown()
      .then(() => fetch('/'))
      .then(() => {}),
  );
}

describe('after the shipping appender has gone, the tab sends nothing', () => {
  test.each([
    ['configure with no appender', () => logspool.configure({})],
    [
      'the same file without ship',
      () => logspool.configure({ root: { appenders: [logspool.rollingFile()] } }),
    ],
    [
      'another file',
      () => logspool.configure({ root: { appenders: [logspool.rollingFile({ file: 'b' })] } }),
    ],
  ])('%s', async (_, withdraw) => {
    const page = await openShipping(scene);
    await burst(page, 20);
    await page.evaluate(withdraw);
    await tempt(page);
    expect(scene.site.requests).toEqual([]);
    expect(await storedMessages(page)).toEqual(numbered(20));
  });

  test('removeAppender', async () => {
    const page = await scene.open();
    await page.evaluate((interval) => {
      const file = logspool.rollingFile({ ship: { url: '/logs', interval } });
      logspool.configure({ root: { appenders: [file] } });
      logspool.getLogger().info('private');
      logspool.getLogger().removeAppender(file);
    }, NEVER_MS);
    await tempt(page);
    expect([scene.site.requests, await storedMessages(page)]).toEqual([[], ['private']]);
  });

  test('nor the rest of a backlog that is under way', async () => {
    const page = await openShipping(scene);
    const answers = [];
    scene.site.answer = (response) => answers.push(response);
    await burst(page, 9000);
    await expect.poll(() => answers.length).toBe(1);
    await page.evaluate(() => logspool.configure({}));
    await expect.poll(() => answers[0].destroyed).toBe(true);
    await tempt(page);
    expect(scene.site.requests).toHaveLength(1);
  });
});

describe('setConsent', () => {
  test("'store' stops all tabs and later visits, and what it held back is never sent", async () => {
    const ship = { level: 'info', context: 10 };
    const [page, other] = await twoTabs(ship);
    await burst(other, 2, 'before');
    await flush(other);
    await setConsent(page, 'store');
    await expect.poll(() => getConsent(other)).toBe('store');
    await burst(other, 2, 'other');
    await tempt(other);
    await page.reload();
    await configurePage(page, { ship: { url: '/logs', ...ship } });
    await burst(page, 2, 'later');
    await logOne(page, 'debug', 'context');
    await flush(page, { ship: true });
    expect(scene.site.requests).toEqual([]);
    expect(await storedMessages(page)).toHaveLength(7);

    await page.evaluate(() => {
      logspool.getLogger().info('just before');
      void logspool.setConsent('ship');
      logspool.getLogger().info('just after');
    });
    await flush(page, { ship: true });
    expect(messagesOf(scene.site.received)).toEqual(['just after']);
  });

  test("'none' erases every record, and stores no more in any tab", async () => {
    const [page, other] = await twoTabs();
    await burst(other, 5, 'private');
    await flush(other);
    await burst(page, 5, 'private');
    await setConsent(page, 'none');
    await expect.poll(() => getConsent(other)).toBe('none');
    for (const tab of [page, other]) {
      await burst(tab, 5, 'private');
      await tempt(tab);
    }
    expect(scene.site.requests).toEqual([]);
    expect(await wholeDatabase(page)).not.toMatch('private');
    expect(await page.evaluate(() => Object.keys(localStorage))).toEqual(['logspool.consent']);
  });

  test.each([
    ['localStorage is cleared', () => localStorage.clear()],
    [
      'the database is deleted',
      () => new Promise((done) => (indexedDB.deleteDatabase('logspool').onsuccess = () => done())),
    ],
  ])('holds when it was set before configure, and %s', async (_, erase) => {
    const page = await scene.open();
    await setConsent(page, 'store');
    await page.evaluate(erase);
    await page.reload();
    await configurePage(page, { ship: { url: '/logs', interval: 0 } });
    await burst(page, 5);
    await tempt(page);
    expect([scene.site.requests, await getConsent(page)]).toEqual([[], 'store']);
  });

  test.each([
    ['none', 'before the worker runs', ['with consent']],
    ['none', 'while it is busy', ['with consent']],
    ['store', 'before the worker runs', ['before', 'with consent']],
    ['store', 'while it is busy', ['before', 'with consent']],
  ])("'%s' and then 'ship', %s and not awaited, hold in order", async (first, when, stored) => {
    const page = await scene.open();
    if (when === 'while it is busy') await configurePage(page);
    await page.evaluate(async (first) => {
      function choose(consent) {
        void logspool.setConsent(consent);
        const appenders = [logspool.rollingFile({ ship: { url: '/logs' } })];
        logspool.configure({ root: { appenders } });
      }
      choose(first);
      logspool.getLogger().info('before');
      choose('ship');
      logspool.getLogger().info('with consent');
      await logspool.flush();
      choose('ship');
      await logspool.flush({ ship: true });
    }, first);
    expect(messagesOf(scene.site.received)).toEqual(['with consent']);
    expect(await storedMessages(page)).toEqual(stored);
  });

  test('a moment without consent holds, though the store never hears of it', async () => {
    const page = await scene.open();
    await configurePage(page);
    await burst(page, 1, 'backlog');
    await flush(page);
    await page.reload();
    await page.evaluate(() => {
      const appenders = [logspool.rollingFile({ ship: { url: '/logs' } })];
      logspool.configure({ root: { appenders } });
      void logspool.setConsent('store');
      logspool.getLogger().info('without consent');
      void logspool.setConsent('ship');
      logspool.getLogger().info('with consent');
      return logspool.flush({ ship: true });
    });
    const sent = messagesOf(scene.site.received).filter((message) => message !== 'backlog 0');
    expect(sent).toEqual(['with consent']);
  });

  test("an earlier visit's choice holds for what is logged before a new one", async () => {
    const page = await scene.open();
    await setConsent(page, 'store');
    await page.reload();
    await page.evaluate(() => {
      const appenders = [logspool.rollingFile({ ship: { url: '/logs' } })];
      logspool.configure({ root: { appenders } });
      logspool.getLogger().info('before');
      void logspool.setConsent('ship');
      logspool.getLogger().info('with consent');
      return logspool.flush({ ship: true });
    });
    expect(messagesOf(scene.site.received)).toEqual(['with consent']);
  });

  test("'ship' at every start keeps the backlog, and a wrong value is refused", async () => {
    const page = await openShipping(scene);
    await burst(page, 5);
    await flush(page);
    await setConsent(page, 'ship');
    await flush(page, { ship: true });
    expect(messagesOf(scene.site.received)).toEqual(numbered(5));
    await expect(setConsent(page, false)).rejects.toThrow(
      'consent must be "ship", "store" or "none"',
    );
  });
});

describe('maxAgeDays', () => {
  /** Logs a record for each age in days, by the page's clock, all in one task. */
  const logAged = (page, ages) =>
    page.evaluate(
      async (ages, dayMs) => {
        const { now } = Date;
        for (const age of ages) {
          Date.now = () => now() - age * dayMs;
          logspool.getLogger().info(`${age} days old`);
        }
        await logspool.flush();
        Date.now = now;
      },
      ages,
      DAY_MS,
    );

  test('holds for each record of a file that is still written, and counts the unshipped', async () => {
    const page = await openShipping(scene);
    await logAged(page, [70]);
    await flush(page, { ship: true });
    await logAged(page, [60, 40]);
    await logAged(page, [20, 45, 29]);
    await logOne(page, 'info', 'today');
    await flush(page, { ship: true });

    const kept = ['20 days old', '29 days old', 'today'];
    const records = await storedRecords(page);
    expect(ownMessages(records)).toEqual(kept);
    expect(noticesIn(records)).toEqual([{ reason: 'expired', dropped: 3, total: 3 }]);
    expect(ownMessages(scene.site.received)).toEqual(['70 days old', ...kept]);
    expect(await wholeDatabase(page)).not.toMatch(/[4-7]\d days old/);
    expect(await status(page)).toMatchObject({ drops: { expired: 3 }, unshipped: 0 });
    const [[file], text] = await page.evaluate(() =>
      Promise.all([store.listFiles(), store.readFile('app.log')]),
    );
    expect(file).toMatchObject({ records: 4, size: text.length });
  });

  test('is applied on the next visit before anything is shipped', async () => {
    const page = await scene.open();
    scene.site.answer = (response) => response.writeHead(503).end();
    await configurePage(page, { ship: { url: '/logs', interval: NEVER_MS } });
    await logAged(page, [60, 10]);
    await page.reload();
    await expect.poll(() => scene.site.requests.length).toBe(1);
    scene.site.answer = undefined;
    await configurePage(page, { ship: { url: '/logs' } });
    await flush(page, { ship: true });
    expect(messagesOf(scene.site.received)).toEqual(['10 days old', '1 records dropped: expired']);
  });
});
