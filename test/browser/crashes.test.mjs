import { expect, test } from 'vitest';
import { goBack, leaveForCache } from '../support/cache.mjs';
import { crash } from '../support/crash.mjs';
import { healthPage, healthRecords, marksOf, until, whenMarked } from '../support/health.mjs';
import { burst, flush } from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { spinAfter } from '../support/spin.mjs';

const scene = useScene();
const deaths = () =>
  scene.site.unique().filter(({ data }) => data?.type === 'crash' || data?.type === 'vanished');

async function openMarked(path = '', captures = 'captureCrashes()') {
  scene.site.routes['/app'] = healthPage(captures);
  const page = await scene.open(`/app${path}`);
  await whenMarked(page);
  return page;
}

/** Resolves when the page has looked into the end of every other. */
const whenAlone = (page) => until('one mark', async () => (await marksOf(page)).length === 1);

test('the next page reports a crash, in the session and the release that died', async () => {
  const page = await openMarked('?version=1');
  await page.evaluate(() => {
    logspool.MDC.put('user', 'u-17');
    history.pushState(null, '', '/checkout');
  });
  await whenMarked(page);
  const [{ session }] = await marksOf(page);
  const before = Date.now();
  await burst(page, 1);
  await flush(page);
  await crash(page);

  const next = await openMarked('?version=2');
  await expect.poll(deaths).toHaveLength(1);
  const [{ data, ...record }] = deaths();
  expect(record).toMatchObject({
    level: 'ERROR',
    logger: 'capture.health',
    session,
    app: { version: '1' },
    mdc: { user: 'u-17' },
  });
  expect(data).toMatchObject({ type: 'crash', route: '/checkout', visible: true, hanging: false });
  expect(Date.parse(data.lastSeen)).toBeGreaterThanOrEqual(before);
  expect(data.memory.usedBytes.at(-1)).toBeGreaterThan(0);
  await whenAlone(next);
});

test('of two open tabs, one reports it', async () => {
  const watchers = [await openMarked('?one'), await openMarked('?two')];
  await crash(await openMarked('?dies'));
  await expect.poll(deaths).toHaveLength(1);
  await until('the end of the check', () =>
    watchers[0].evaluate(async () => (await navigator.locks.query()).held.length === 2),
  );
  await flush(watchers[1]);
  expect(await healthRecords(watchers[0])).toMatchObject([{ data: { route: '/app?dies' } }]);
});

test('a page that is ended while it hangs is reported as hanging', async () => {
  const watcher = await openMarked('?watcher');
  const page = await openMarked('', '[captureCrashes(), captureHangs({ threshold: 500 })]');
  await spinAfter(page);
  await until('the flag', async () => (await marksOf(watcher)).includes(true));
  await page.close();
  await expect.poll(deaths).toMatchObject([{ data: { type: 'crash', hanging: true } }]);
});

test('a frozen tab that is ended is no crash, but a hidden one is', async () => {
  const frozen = await openMarked('?frozen');
  const hidden = await openMarked('?hidden');
  const watcher = await openMarked('?watcher');
  const devTools = await frozen.createCDPSession();
  await devTools.send('Page.setWebLifecycleState', { state: 'frozen' });
  await until('two marks', async () => (await marksOf(watcher)).length === 2);
  await crash(frozen);
  await crash(hidden);
  await whenAlone(watcher);
  expect(await healthRecords(watcher)).toMatchObject([
    { data: { type: 'crash', route: '/app?hidden', visible: false } },
  ]);
});

test('of a hidden page that nobody saw end, no crash is claimed', async () => {
  const hidden = await openMarked('?hidden');
  const cover = await scene.open();
  await until('a hidden mark', async () => (await marksOf(cover))[0].visible === false);
  await crash(hidden);
  const anHourLater = 'const { now } = Date; Date.now = () => now() + 3_600_000';
  scene.site.routes['/later'] = healthPage('captureCrashes()', anHourLater);
  await scene.open('/later');
  await expect.poll(deaths).toMatchObject([{ level: 'INFO', data: { type: 'vanished' } }]);
});

test('on iOS no crash is claimed, even of a page that seemed to be in view', async () => {
  const page = await openMarked();
  await crash(page);
  const iPhone = `Object.defineProperty(navigator, 'userAgent', { value: 'Mozilla/5.0 (iPhone)' })`;
  scene.site.routes['/later'] = healthPage('captureCrashes()', iPhone);
  await scene.open('/later');
  await expect.poll(deaths).toMatchObject([{ data: { type: 'vanished', visible: true } }]);
});

test('the page still enters the back/forward cache, and is watched again after it', async () => {
  const watcher = await openMarked('?watcher');
  const page = await openMarked('?cached');
  await leaveForCache(page, `${scene.site.url}/elsewhere`);
  await whenAlone(watcher);
  expect(await goBack(page)).toBe(true);
  await whenMarked(page);
  expect(await healthRecords(page)).toEqual([]);
  await crash(page);
  await expect.poll(deaths).toMatchObject([{ data: { type: 'crash', route: '/app?cached' } }]);
});

test('the undo, and a consent of none, leave no mark, not even of a hidden tab', async () => {
  const undone = await openMarked('?undone');
  await undone.evaluate(() => window.undo());
  await expect.poll(() => marksOf(undone)).toEqual([]);
  await openMarked('?hidden');
  const page = await openMarked('?withdrawn');
  await page.evaluate(() => logspool.setConsent('none'));
  await expect.poll(() => marksOf(page)).toEqual([]);
});
