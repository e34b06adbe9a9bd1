import { expect, test } from 'vitest';
import { leaveForCache } from '../support/cache.mjs';
import { openWith } from '../support/capture-page.mjs';
import { messagesIn, recordsIn } from '../support/records.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

async function hide() {
  await (await scene.open()).bringToFront();
}

test('navigation: routes, the connection and visibility', async () => {
  const page = await openWith(scene, 'captureNavigation', { path: '#id_token=hunter2' });
  await page.evaluate(async () => {
    history.pushState(null, '', '/cart');
    history.replaceState({ only: 'state' }, '');
    history.replaceState(null, '', '/cart?q=hunter2&page=2');
    history.back();
    await new Promise((resolve) => (onpopstate = resolve));
    location.hash = 'top';
    await new Promise((resolve) => (onhashchange = resolve));
    // The store is read offline below, so it must have loaded.
    await logspool.flush();
  });
  for (const offline of [true, false]) {
    await page.setOfflineMode(offline);
    await expect.poll(() => messagesIn(page)).toContain(offline ? 'offline' : 'online');
  }
  await hide();
  await expect
    .poll(() => messagesIn(page, { logger: 'capture.navigation' }))
    .toEqual([
      'page /app#id_token=[REDACTED]',
      'route /cart',
      'route /cart?q=[REDACTED]&page=2',
      'route /app#id_token=[REDACTED]',
      'route /app#top',
      'offline',
      'online',
      'page hidden',
    ]);
  expect(JSON.stringify(await recordsIn(page))).not.toContain('hunter2');
});

test.each(['close', 'reload'])('vitals that wait at a %s are stored', async (leave) => {
  const script = `
    // No timer of a second ever fires, so only the hiding of the page can log what waits.
    const { setTimeout } = window;
    window.setTimeout = (run, ms) => (ms === 1000 ? -1 : setTimeout(run, ms));
    window.observed = (type) => new Promise((resolve) =>
      new PerformanceObserver(resolve).observe({ type, buffered: true }));
    onclick = function slowClick() { for (const end = Date.now() + 250; Date.now() < end; ); };`;
  const page = await openWith(scene, 'captureWebVitals', { script, path: '?token=hunter2' });
  await page.evaluate(async () => {
    await window.observed('largest-contentful-paint');
    document.querySelector('h1').style.marginTop = '300px';
    await window.observed('layout-shift');
  });
  await page.$eval('h1', (heading) => (heading.id = 'key-7'));
  await page.click('h1');
  await page.evaluate(() => window.observed('event').then(() => logspool.flush()));
  await page[leave]();

  const reader = await scene.open();
  const vitals = async () =>
    (await recordsIn(reader, { logger: 'capture.vitals' })).map(({ data }) => data);
  await expect
    .poll(async () => new Set((await vitals()).map(({ name }) => name)))
    .toEqual(new Set(['TTFB', 'FCP', 'LCP', 'CLS', 'INP']));
  const all = await vitals();
  const inp = all.findLast(({ name }) => name === 'INP');
  expect(inp.value).toBeGreaterThan(200);
  expect(inp.rating).toMatch(/needs-improvement|poor/);
  expect(inp).toMatchObject({ id: expect.stringMatching(/^v\d/), navigationType: 'navigate' });
  expect(inp.attribution.interactionType).toBe('pointer');
  // The browser doesn't always name the target.
  expect(['#key-*', undefined]).toContain(inp.attribution.interactionTarget);
  expect(all.find(({ name }) => name === 'LCP').attribution.target).toMatch(/h1|#key/);
  expect(all.find(({ name }) => name === 'CLS').value).toBeGreaterThan(0);
  expect(JSON.stringify(all)).not.toContain('hunter2');
});

test('a vital has the route and the user of its cause, also when its capture starts late', async () => {
  const script = `
    logspool.MDC.put('user', 'ann');
    onclick = () => {
      for (const end = Date.now() + 250; Date.now() < end; );
      logspool.session.renew();
      logspool.MDC.put('user', 'bob');
      history.pushState(null, '', '/signed-out');
    };`;
  const page = await openWith(scene, 'captureAll', { script, path: '?q=fern' });
  const vital = async (name) =>
    (await recordsIn(page, { logger: 'capture.vitals' })).findLast(
      ({ data }) => data.name === name,
    );
  await expect.poll(() => vital('LCP')).toBeDefined();
  await page.evaluate(() => history.pushState(null, '', '/account'));
  await page.click('h1');
  await expect
    .poll(() => vital('INP'))
    .toMatchObject({ mdc: { user: 'ann' }, data: { route: '/account' } });
  for (const name of ['TTFB', 'LCP']) {
    expect(await vital(name)).toMatchObject({
      mdc: { user: 'ann' },
      data: { route: '/app?q=[REDACTED]' },
    });
  }
});

test('a visit from the back/forward cache has vitals of its own', async () => {
  const page = await openWith(scene, 'captureWebVitals');
  const paints = async () =>
    (await recordsIn(page, { logger: 'capture.vitals' }))
      .map(({ data }) => data)
      .filter(({ name }) => name === 'LCP');
  await expect.poll(paints).toHaveLength(1);
  await leaveForCache(page, `${scene.site.url}/status?is=200`);
  await page.goBack();
  await expect
    .poll(paints)
    .toMatchObject([{ navigationType: 'navigate' }, { navigationType: 'back-forward-cache' }]);
  const [first, second] = await paints();
  expect(second.id).not.toBe(first.id);
});

test('every undo leaves the page as it was', async () => {
  const page = await openWith(scene, 'captureErrors');
  const isRestored = await page.evaluate(async () => {
    window.undo();
    const { open, send } = XMLHttpRequest.prototype;
    const before = [fetch, open, send, console.log, history.pushState, WebSocket, confirm];
    for (const [name, start] of Object.entries(window.capture)) {
      if (name.startsWith('capture')) start()();
    }
    await store.clear();
    console.log('unseen');
    history.pushState(null, '', '/unseen');
    await fetch('/status?is=500');
    reportError(new Error('unseen'));
    const after = [
      fetch,
      XMLHttpRequest.prototype.open,
      XMLHttpRequest.prototype.send,
      console.log,
      history.pushState,
      WebSocket,
      confirm,
    ];
    return before.every((method, n) => method === after[n]) && !Object.hasOwn(history, 'pushState');
  });
  await hide();
  expect([isRestored, await messagesIn(page)]).toEqual([true, []]);
});
