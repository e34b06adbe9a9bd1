import { describe, expect, test } from 'vitest';
import { openWith } from '../support/capture-page.mjs';
import { bundleLibraries } from '../support/libraries.mjs';
import { messagesIn, recordsIn } from '../support/records.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

/** A page whose captures the test starts itself. */
const openPlain = (script = '') =>
  openWith(scene, 'captureErrors', { script: `undo(); ${script}` });
const occurrencesIn = (records) => records.reduce((sum, { data }) => sum + (data?.count ?? 1), 0);

describe('errors', () => {
  test('errors that repeat in turns are folded, and all are counted', async () => {
    const script = `
      for (let n = 0; n < 150; n++) {
        reportError(new Error('one'));
        Promise.reject('two');
      }`;
    const page = await openWith(scene, 'captureErrors', { script });
    await expect.poll(async () => occurrencesIn(await recordsIn(page))).toBe(300);
    const messages = await messagesIn(page);
    expect(messages).toContain('Uncaught Error: one (150 times in all)');
    expect(messages.length).toBeLessThan(8);
  });

  test('an error that a framework prints again and again is folded, and other lines are not', async () => {
    const script = `
      for (let n = 0; n < 150; n++) console.error('ERROR', new Error('template'));
      for (const id of [1, 2]) console.error('failed', { id }, new Error('order'));
      for (let n = 0; n < 2; n++) console.error('text');`;
    const page = await openWith(scene, 'captureConsole', { script });
    expect(await messagesIn(page)).toEqual([
      'ERROR Error: template',
      ...['failed Error: order', 'failed Error: order', 'text', 'text'],
      'ERROR Error: template (150 times in all)',
    ]);
  });

  test('errors can be ignored, and failed resources lowered or dropped', async () => {
    const page = await openPlain(`
      capture.captureErrors({ ignore: [/^ResizeObserver/, 'is=403', 'chrome-extension://'], resources: 'warn', images: false });
      dispatchEvent(new ErrorEvent('error', { message: 'ResizeObserver loop completed' }));
      Promise.reject(Object.assign(new Error('no port'), { stack: 'at chrome-extension://a/b.js:1:2' }));
      const load = (name, src) => new Promise((onerror) =>
        document.body.append(Object.assign(document.createElement(name), { src, onerror })));
      await load('img', '/status?is=404');
      await load('script', '/status?is=403');
      await load('script', '/status?is=404');`);
    await expect
      .poll(() => recordsIn(page))
      .toMatchObject([{ level: 'WARN', message: 'Failed to load <script> /status?is=404' }]);
  });

  test("a rejection that is handled late says so, and a library's event keeps its reason", async () => {
    const script = `
      dispatchEvent(new CustomEvent('unhandledrejection', { detail: { reason: new Error('made') } }));
      onunhandledrejection = ({ promise }) => setTimeout(() => promise.catch(() => {}));
      Promise.reject(new Error('late'));`;
    const page = await openWith(scene, 'captureErrors', { script });
    await expect
      .poll(() => recordsIn(page))
      .toMatchObject([
        { message: 'Unhandled rejection: Error: made', error: { message: 'made' } },
        { message: 'Unhandled rejection: Error: late' },
        { message: 'Rejection handled late: Error: late', level: 'INFO' },
      ]);
  });

  test("Angular's handler logs and prints once, also what the window tells of", async () => {
    const page = await openPlain(`
      window.printed = [];
      console.error = (...args) => printed.push(args.join(' '));
      capture.captureErrors({ ignore: ['noise'] });
      capture.captureConsole();
      const handler = capture.angularErrorHandler();
      addEventListener('error', ({ error }) => handler.handleError(error));
      for (const text of ['template', 'noise']) handler.handleError(new Error(text));
      reportError(new Error('global'));`);
    expect(await recordsIn(page)).toMatchObject([
      { message: 'Uncaught Error: template', data: { type: 'angular' } },
      { message: 'Uncaught Error: global', data: { type: 'uncaught' } },
    ]);
    expect(await page.evaluate(() => window.printed)).toEqual(
      ['template', 'noise', 'global'].map((text) => `ERROR Error: ${text}`),
    );
  });
});

test.each(['before', 'after'])('wrappers installed %s ours run, and outlive ours', async (when) => {
  const page = await openPlain();
  const calls = await page.evaluate(async (when) => {
    const calls = [];
    // Without it, a route is seen only through the wrappers.
    window.navigation = undefined;
    function patch(owner, key) {
      const original = owner[key];
      owner[key] = function (...args) {
        calls.push(key);
        return original.apply(this, args);
      };
    }
    function patchAll() {
      patch(History.prototype, 'pushState');
      patch(history, 'replaceState');
      patch(window, 'fetch');
      patch(XMLHttpRequest.prototype, 'send');
      patch(console, 'info');
    }
    async function act(name) {
      history.pushState(null, '', `/${name}`);
      history.replaceState(null, '', `/${name}/2`);
      await fetch('/status?is=200');
      const xhr = new XMLHttpRequest();
      xhr.open('GET', '/status?is=201', false);
      xhr.send();
      console.info(name);
    }
    if (when === 'before') patchAll();
    const undo = window.capture.captureAll({ webVitals: false });
    if (when === 'after') patchAll();
    await act('seen');
    undo();
    await act('unseen');
    return calls;
  }, when);
  const round = ['pushState', 'replaceState', 'fetch', 'send', 'info'];
  expect(calls).toEqual([...round, ...round]);
  expect(await messagesIn(page)).toEqual([
    'page /app',
    'route /seen',
    'route /seen/2',
    'GET /status?is=200 200',
    'GET /status?is=201 201',
    'seen',
  ]);
});

test("captures add no task to the app's zone", async () => {
  scene.site.routes['/zone.js'] = await bundleLibraries(`import 'zone.js';`);
  const page = await openPlain();
  await page.addScriptTag({ url: '/zone.js' });
  const tasksOf = (isCaptured) =>
    page.evaluate(async (isCaptured) => {
      const tasks = [];
      const app = window.Zone.current.fork({
        name: 'app',
        onScheduleTask(parent, _, zone, task) {
          tasks.push(task.source);
          return parent.scheduleTask(zone, task);
        },
      });
      const xhr = new XMLHttpRequest();
      const ended = new Promise((resolve) => xhr.addEventListener('loadend', resolve));
      if (isCaptured) {
        const { confirm } = window;
        app.run(window.capture.captureAll);
        // The last captures have started when the dialogs are wrapped.
        while (window.confirm === confirm) await new Promise(requestAnimationFrame);
      }
      const answer = app.run(() => {
        for (let n = 0; n < 2; n++) {
          document.querySelector('h1').click();
          dispatchEvent(new ErrorEvent('error', { message: 'again' }));
        }
        console.log('line');
        history.pushState(null, '', `/${isCaptured}`);
        xhr.open('GET', '/status?is=201');
        xhr.send();
        return fetch('/status?is=200');
      });
      return Promise.all([answer, ended]).then(() => tasks);
    }, isCaptured);
  const plain = await tasksOf(false);
  expect(plain).toContain('XMLHttpRequest.send');
  expect(await tasksOf(true)).toEqual(plain);
  expect(await messagesIn(page)).toEqual(
    expect.arrayContaining(['click h1', 'Uncaught again', 'line', 'GET /status?is=200 200']),
  );
});

test('what is written late keeps the session and the user of its cause', async () => {
  const page = await openPlain();
  let answer;
  scene.site.routes['/slow'] = (_, response) => (answer = () => response.end());
  const [ann, bob] = await page.evaluate(() => {
    const { MDC, session } = logspool;
    const { captureErrors, captureConsole, captureNetwork, captureInteractions } = window.capture;
    [captureErrors, captureConsole, captureNetwork, captureInteractions].forEach((start) =>
      start(),
    );
    const error = new Error('again');
    function act() {
      for (let n = 0; n < 3; n++) reportError(error);
      for (let n = 0; n < 3; n++) console.error(error);
      for (let n = 0; n < 3; n++) document.querySelector('h1').click();
    }
    const ids = [session.id];
    MDC.put('user', 'ann');
    window.slow = fetch('/slow');
    act();
    ids.push(session.renew());
    MDC.put('user', 'bob');
    act();
    MDC.put('user', 'carol');
    return ids;
  });
  await expect.poll(() => answer).toBeDefined();
  answer();
  await page.evaluate(() => window.slow);
  const records = await recordsIn(page);
  const by = (user, session) =>
    records.filter((record) => record.mdc.user === user && record.session === session);
  expect([occurrencesIn(by('ann', ann)), occurrencesIn(by('bob', bob))]).toEqual([10, 9]);
  expect(occurrencesIn(records)).toBe(19);
});

test('repeats do not outlast the erasure at a sign-out', async () => {
  const page = await openWith(scene, 'captureErrors');
  await page.evaluate(async () => {
    for (let n = 0; n < 3; n++) reportError('of ann');
    logspool.session.renew();
    await store.clear();
  });
  expect(await messagesIn(page)).toEqual([]);
});

test('captureAll serves an instance of its own, and a wrong option starts nothing', async () => {
  const page = await openPlain();
  const seen = await page.evaluate(() => {
    const seen = [];
    const widget = logspool.createLogspool({ name: 'widget' });
    widget.configure({ root: { appenders: [{ append: ({ message }) => seen.push(message) }] } });
    try {
      window.capture.captureAll({ network: { ignore: 'all' } });
    } catch ({ message }) {
      seen.push(message);
    }
    window.capture.captureAll({ logspool: widget, navigation: false, webVitals: false });
    console.log('for the widget');
    return seen;
  });
  expect(seen).toEqual([expect.stringContaining('ignore must be an array'), 'for the widget']);
  expect(await messagesIn(page)).toEqual([]);
});
