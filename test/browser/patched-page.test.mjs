// Old libraries and stray scripts replace built-ins. logspool must write the same records there.
import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { useScene } from '../support/scene.mjs';
import { testPage } from '../support/site.mjs';

const scene = useScene();

const library = (path) => readFileSync(`node_modules/${path}`, 'utf8');
const bundled = (name) =>
  buildSync({ entryPoints: [name], bundle: true, write: false, logLevel: 'silent' }).outputFiles[0]
    .text;

const PATCHES = {
  nothing: '',
  'Prototype.js': library('prototype-js-core/prototype.js'),
  MooTools: library('mootools/lib/mootools-core-1.5.2-server.js'),
  Sugar: `${library('sugar/dist/sugar.js')}\nSugar.extend({ objectPrototype: true });`,
  Datejs: bundled('datejs'),
  Bluebird: library('bluebird/js/browser/bluebird.js'),
  'zone.js': library('zone.js/bundles/zone.umd.js'),
  'a Date.now that gives a Date': 'Date.now = () => new Date();',
  'dates in another form': `
    Date.prototype.toISOString = Date.prototype.toJSON = function () { return '"' + +this + '"'; };`,
  'a toJSON on arrays, strings and objects': `
    Array.prototype.toJSON = function () { return '[' + this.join() + ']'; };
    String.prototype.toJSON = function () { return '"' + this + '"'; };
    Object.defineProperty(Object.prototype, 'toJSON', { value: () => '{}', writable: true });`,
  'enumerable additions to prototypes': `
    Object.prototype.extend = function () {};
    Array.prototype.remove = function () {};`,
  'globals that a script took for its own': `
    var self = {}, parent = 1, origin = 2, screen = 3, event = 4;
    function Event() {} function Text() {} function Node() {} function Request() {}`,
  'a var URL': `var URL = 'https://api.shop.test/';`,
  'a var Headers and a var performance': `var Headers = ['Name', 'Price'], performance = 0.8;`,
  'an addEventListener and an EventTarget of its own': `
    function addEventListener(element, type, listener) { element.addEventListener(type, listener); }
    function removeEventListener(element) { element.remove(); }
    function EventTarget() {}`,
  'a Zone that is not zone.js': `var Zone = { root: 'Europe' };`,
  'elements that are named as globals': `
    document.write('<form id=Zone><input name=root></form><p id=process><p id=trustedTypes>');
    document.write('<p id=__mobxGlobals><img name=hidden><img name=baseURI>');`,
  'a setTimeout that gives nothing back': `
    const nativeTimeout = setTimeout;
    setTimeout = (action, ms) => void nativeTimeout(action, ms);`,
  'helpers on every object': `
    for (const name of ['get', 'each', 'size', 'length']) Object.prototype[name] = () => {};`,
  'polyfills from before the standard': `
    Array.from = (list) => [].slice.call(list);
    String.prototype.startsWith = function (text) { return this.indexOf(text) === 0; };
    Function.prototype.bind = function (self, ...bound) {
      return (...args) => this.apply(self, [...bound, ...args]);
    };`,
  'a fixed Math.random and a stopped performance.now': `
    Math.random = () => 0.5;
    performance.now = () => 0;`,
  'frozen prototypes': `
    for (const type of [Object, Array, String, Error, Function, Promise, Map, Set, RegExp, Date]) {
      Object.freeze(type.prototype);
    }`,
};

/** Bundlers find the worker's file by `new URL(…)`, so that one use can't go round the page's. */
const TROUBLE = { 'a var URL': expect.stringContaining('a fallback is used') };

// It runs as the page's own script, since Puppeteer's `evaluate` leans on built-ins too.
const APP = `
import { captureAll } from 'logspool/capture';
const { configure, flush, getLogger, MDC, rollingFile, status } = logspool;
const log = getLogger('shop');
const report = (path, body) => fetch(path, { method: 'POST', body });

configure({
  app: { name: 'shop', version: '1.2.0' },
  root: { level: 'info', appenders: [rollingFile({ ship: { url: '/logs' } })] },
});
captureAll({ webVitals: false });

if (!location.search) {
  MDC.put('user', 'u-17');
  log.info('item "added"', { skus: ['A-17'], at: new Date(0), sizes: new Map([['m', 2]]) });
  log.error('failed', { password: 'P' }, new RangeError('declined', { cause: ['stolen'] }));
  console.warn('printed %s', 'text');
  await flush({ ship: true });
  Window.prototype.addEventListener.call(window, 'pagehide', () => log.info('leaving'), true);
  location.search = 'again';
} else {
  await flush({ ship: true });
  const [session] = await store.listSessions();
  await report('/sessions', session.start);
  await report('/export', await store.exportSession());
  await report('/trouble', status().lastError ?? '');
}`;

const EXPECTED = [
  {
    message: 'item "added"',
    data: { skus: ['A-17'], at: '1970-01-01T00:00:00.000Z', sizes: expect.anything() },
  },
  {
    message: 'failed',
    data: { password: '[REDACTED]' },
    error: { name: 'RangeError', message: 'declined', cause: ['stolen'] },
  },
  { message: 'printed text', level: 'WARN' },
  { message: 'leaving' },
].map((record) => ({
  ...record,
  time: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/),
  mdc: { user: 'u-17' },
  app: { name: 'shop', version: '1.2.0' },
}));

const logged = (records) => records.filter(({ logger }) => /^shop|console$/.test(logger));

/** A route that keeps what the page posts to it. */
function takeBody(path) {
  const taken = {};
  scene.site.routes[path] = async (request, response) => {
    taken.body = Buffer.concat(await request.toArray());
    response.end();
  };
  return taken;
}

test.each(Object.keys(PATCHES))('logs, ships and exports in a page with %s', async (name) => {
  const [start, zip, trouble] = ['/sessions', '/export', '/trouble'].map(takeBody);
  const patched = '<script src="/patch.js"></script><script type="importmap">';
  scene.site.routes['/patch.js'] = PATCHES[name];
  scene.site.routes['/'] = testPage(APP).replace('<script type="importmap">', patched);
  const errors = [];
  await scene.open('/', (page) => page.on('pageerror', (error) => errors.push(error.stack)));

  await expect.poll(() => errors[0] ?? trouble.body?.toString()).toEqual(TROUBLE[name] ?? '');
  const members = unzipSync(zip.body);
  const lines = strFromU8(members['records.ndjson']).trim().split('\n');
  expect(logged(lines.map((line) => JSON.parse(line)))).toMatchObject(EXPECTED);
  expect(logged(scene.site.unique())).toMatchObject(EXPECTED);
  expect(JSON.parse(strFromU8(members['meta.json'])).exportedAt).toEqual(EXPECTED[0].time);
  expect(String(start.body)).toEqual(EXPECTED[0].time);
});
