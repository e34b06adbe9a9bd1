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
  'a fixed Math.random and a stopped performance.now': `
    Math.random = () => 0.5;
    performance.now = () => 0;`,
  'frozen prototypes': `
    for (const type of [Object, Array, String, Error, Function, Promise, Map, Set, RegExp, Date]) {
      Object.freeze(type.prototype);
    }`,
};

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
  addEventListener('pagehide', () => log.info('leaving'), true);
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

  await expect.poll(() => errors[0] ?? trouble.body?.toString()).toBe('');
  const members = unzipSync(zip.body);
  const lines = strFromU8(members['records.ndjson']).trim().split('\n');
  expect(logged(lines.map((line) => JSON.parse(line)))).toMatchObject(EXPECTED);
  expect(logged(scene.site.unique())).toMatchObject(EXPECTED);
  expect(JSON.parse(strFromU8(members['meta.json'])).exportedAt).toEqual(EXPECTED[0].time);
  expect(String(start.body)).toEqual(EXPECTED[0].time);
});
