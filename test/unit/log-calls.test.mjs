// Calls as people write them, the logger for libraries, and levels that are set on a device.
import { readFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { getLogger as getLibraryLogger } from '../../src/entries/logger.ts';
import { VERSION } from '../../src/platform/global-state.ts';
import { forgetGlobalState } from '../support/global-state.mjs';
import * as logspool from '../../dist/index.js';

const error = new TypeError('boom');
const stored = expect.objectContaining({ name: 'TypeError', message: 'boom' });
const plain = { code: 7, message: 'denied' };

function listen(configuration) {
  const logs = logspool.memoryAppender();
  logspool.configure({ root: { appenders: [logs] }, ...configuration });
  return logs;
}

beforeEach(forgetGlobalState);
afterEach(() => vi.unstubAllGlobals());

test.each([
  ['error', ['failed', { error }], { error: stored }],
  ['info', ['failed', { id: 1, err: error }], { data: { id: 1 }, error: stored }],
  ['error', ['failed', { cause: error }], { data: { cause: stored }, error: stored }],
  ['error', ['failed', { error: plain }], { error: plain }],
  ['error', ['failed', { error: 'timeout' }], { data: { error: 'timeout' } }],
  ['info', ['failed', { error: plain }], { data: { error: plain } }],
  ['error', [{ err: error, id: 1 }, 'failed'], { data: { id: 1 }, error: stored }],
  ['error', [error, 'failed'], { error: stored }],
  ['info', [{ id: 1 }, 'failed'], { data: { id: 1 } }],
  ['error', [{ err: error, id: 1 }], { message: 'boom', data: { id: 1 }, error: stored }],
  ['info', ['failed', 'inbox', 'trash'], { data: ['inbox', 'trash'] }],
  ['error', ['failed', 'inbox', 'trash'], { data: ['inbox', 'trash'] }],
  ['info', ['failed', { id: 1 }, { id: 2 }], { data: [{ id: 1 }, { id: 2 }] }],
  ['info', ['failed', 'inbox', error], { data: 'inbox', error: stored }],
  ['error', ['failed', error, { id: 1 }], { data: { id: 1 }, error: stored }],
  ['error', ['failed', { id: 1 }, 'thrown'], { data: { id: 1 }, error: 'thrown' }],
  ['error', ['failed', 17, plain], { data: 17, error: plain }],
  ['info', ['failed', undefined, 'thrown'], { error: 'thrown' }],
  ['info', ['failed', 1, error, 3], { data: [1, 3], error: stored }],
])('log.%s(...%j)', (level, values, expected) => {
  const logs = listen();
  logspool.getLogger('shop')[level](...values);
  const [{ message, data, error }] = logs.records();
  expect({ message, data, error }).toEqual({ message: 'failed', ...expected });
});

test("the search for an error runs no getter twice, and leaves the caller's object alone", () => {
  const logs = listen();
  const read = vi.fn(() => 1);
  const data = Object.defineProperty({ error }, 'id', { get: read, enumerable: true });
  logspool.getLogger().error('failed', data);
  expect(logs.records()).toMatchObject([{ data: { id: 1 }, error: stored }]);
  expect([read.mock.calls.length, data.error]).toEqual([1, error]);
});

test('a factory without its brackets is told to be called', () => {
  expect(() => logspool.configure({ root: { appenders: [logspool.consoleAppender] } })).toThrow(
    /such as consoleAppender\(\); got the function consoleAppender. Did you mean to call it\?$/,
  );
  for (const options of [{ layout: logspool.jsonLayout }, { filters: [logspool.denyAll] }]) {
    expect(() => logspool.consoleAppender(options)).toThrow('Did you mean to call it?');
  }
});

test("a library's logger does nothing until the app configures, and then obeys the app", () => {
  const globals = () => Reflect.ownKeys(globalThis);
  const before = globals();
  const log = getLibraryLogger('charts.axis').with({ chart: 1 });
  const { warn } = log;
  const lazy = vi.fn();
  log.error(lazy);
  expect([log.isEnabled('fatal'), lazy.mock.calls, globals()]).toEqual([false, [], before]);

  const logs = listen({ loggers: { charts: { level: 'warn' } } });
  log.info('left out');
  warn('no ticks', { token: 'S3CRET' });
  log.with({ axis: 'x' }).log('error', 'failed');
  expect(logs.records()).toMatchObject([
    { logger: 'charts.axis', mdc: { chart: 1 }, data: { token: '[REDACTED]' } },
    { level: 'ERROR', mdc: { chart: 1, axis: 'x' } },
  ]);
  expect([log.isEnabled('warn'), log.isEnabled('info')]).toEqual([true, false]);
});

test("a widget's instance doesn't take over the loggers of libraries", () => {
  const logs = listen();
  logspool.createLogspool({ name: 'chat' }).configure({});
  getLibraryLogger('charts').info('drawn');
  expect(logs.records()).toMatchObject([{ message: 'drawn' }]);
});

test('levels in localStorage lie over the configured ones, and a wrong one harms no other', () => {
  vi.stubGlobal('document', {});
  vi.stubGlobal('localStorage', { getItem: () => 'error, shop.cart = TRACE,pay=loud' });
  const printed = ['info', 'warn'].map((name) => vi.spyOn(console, name).mockReturnValue());
  listen({ loggers: { 'shop.cart': { level: 'off' } } });
  const levelOf = (name) => logspool.getLogger(name).level.name;
  expect(['', 'shop.cart', 'pay'].map(levelOf)).toEqual(['ERROR', 'TRACE', 'ERROR']);
  expect(printed[1].mock.calls[0][0]).toMatch(/logspool.levels is wrong.*"loud"/);
});

test('the key of the global state has the version of the package', () => {
  expect(VERSION).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});
