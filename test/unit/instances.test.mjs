import { beforeEach, expect, test, vi } from 'vitest';
import { forgetGlobalState } from '../support/global-state.mjs';

let logspool;

beforeEach(async () => {
  vi.resetModules();
  vi.restoreAllMocks();
  forgetGlobalState();
  logspool = await import('../../dist/index.js');
});

/** Configures the instance with a memory appender, or with `wrap` of it, and returns that. */
function listenTo(instance, configuration = {}, wrap = (appender) => appender) {
  const logs = logspool.memoryAppender();
  instance.configure({ root: { appenders: [wrap(logs)] }, ...configuration });
  return logs;
}

test("a widget has its own levels, context, session and app, and leaves its host's alone", () => {
  const widget = logspool.createLogspool({ name: 'chat' });
  const hostLogs = listenTo(logspool, { app: { name: 'shop' }, threshold: 'warn' });
  const widgetLogs = listenTo(widget, { app: { name: 'chat' } });
  logspool.MDC.put('user', 'u-17');
  widget.MDC.put('room', 7);
  widget.NDC.push('typing');
  for (const instance of [logspool, widget]) {
    instance.getLogger('ui').info('opened');
    instance.getLogger('ui').warn('slow');
  }

  const ofWidget = { session: widget.session.id, app: { name: 'chat' }, ndc: 'typing' };
  expect(widgetLogs.records()).toMatchObject([ofWidget, ofWidget]);
  expect(widgetLogs.records()[0].mdc).toEqual({ room: 7 });
  expect(hostLogs.records()).toMatchObject([{ message: 'slow', app: { name: 'shop' } }]);
  expect(hostLogs.records()[0].mdc).toEqual({ user: 'u-17' });
  expect(hostLogs.records()[0]).not.toHaveProperty('ndc');
  expect(widget.session.id).not.toBe(logspool.session.id);
});

test("a widget's shutdown, drops and redaction are its own, behind wrappers too", async () => {
  const widget = logspool.createLogspool({ name: 'chat' });
  const hostLogs = listenTo(logspool);
  const widgetLogs = listenTo(widget, { redact: { keys: ['room'] } }, (logs) =>
    logspool.rewriteAppender([logs], () => ({ data: { room: 7 } }), {
      filters: [logspool.rateLimit({ max: 1, interval: 1 })],
    }),
  );
  vi.spyOn(Date, 'now').mockReturnValue(1e12);
  widget.getLogger().info('first');
  widget.getLogger().info('held back');
  await expect.poll(() => widget.status().drops).toEqual({ 'rate limit': 1 });
  await widget.shutdown();
  logspool.getLogger().info('still on', { room: 7 });

  expect(widgetLogs.records()[0].data).toEqual({ room: '[REDACTED]' });
  expect(hostLogs.records()).toMatchObject([{ message: 'still on', data: { room: 7 } }]);
  expect(logspool.status().drops).toEqual({});
});

test('the same name gives the same state, and a wrong name is refused', () => {
  logspool.createLogspool({ name: 'chat' }).MDC.put('room', 7);
  expect(logspool.createLogspool({ name: 'chat' }).MDC.get('room')).toBe(7);
  for (const name of [undefined, '', 'a b', 7]) {
    expect(() => logspool.createLogspool({ name })).toThrow(/name must be/);
  }
});

test('each record has the app of its call, and one from before configure the first app', () => {
  const logs = logspool.memoryAppender();
  const log = logspool.getLogger();
  log.info('early');
  for (const app of [{ version: '1' }, { version: '2' }, undefined]) {
    logspool.configure({ root: { appenders: [logs] }, app });
    log.info('later');
  }
  expect(logs.records().map(({ app }) => app?.version)).toEqual(['1', '1', '2', undefined]);
});

test('every method of a logger works without its logger', async () => {
  const logs = listenTo(logspool);
  const { warn, log, isEnabled, setLevel, with: withContext } = logspool.getLogger('shop');
  warn('plain');
  log('fatal', 'any level');
  await Promise.reject(new RangeError('declined')).catch(withContext({ order: 42 }).error);
  setLevel('error');

  expect(isEnabled('warn')).toBe(false);
  expect(logs.records()).toMatchObject([
    { level: 'WARN', logger: 'shop', message: 'plain' },
    { level: 'FATAL', message: 'any level' },
    { level: 'ERROR', message: 'declined', mdc: { order: 42 }, error: { name: 'RangeError' } },
  ]);
});

const failure = new Error('declined');
const stored = expect.objectContaining({ message: 'declined' });

test.each([
  [[1, 2, 3], [1, 2, 3], undefined],
  [[1, failure, 3], [1, 3], stored],
  [[1, 2, 3, failure], [1, 2, 3], stored],
  [[1, 2, { token: 'T' }], [1, 2, { token: '[REDACTED]' }], undefined],
  [[1, 'text'], [1, 'text'], undefined],
  [[1, failure, undefined], 1, stored],
])('no argument is dropped: %j', (values, data, error) => {
  const logs = listenTo(logspool);
  logspool.getLogger().info('moved', ...values);
  const [record] = logs.records();
  expect([record.data, record.error]).toEqual([data, error]);
});

test('a record that reaches no appender is warned of once, though another logger has one', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  logspool.configure({ loggers: { shop: { appenders: [logspool.nullAppender()] } } });
  logspool.getLogger('shop').info('heard');
  expect(warn).not.toHaveBeenCalled();
  logspool.getLogger('billing').info('lost');
  logspool.getLogger('mail').info('lost');
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/no appenders.*billing/)]]);
});

test.each([
  ['a Date', () => new Date()],
  ['text', () => `${new Date().getTime()}`],
  ['a fraction', () => new Date().getTime() + 0.5],
  ['NaN', () => NaN],
  ['microseconds', () => new Date().getTime() * 1000],
  ['an exception', () => null.now],
])('a Date.now that gives %s leaves records with the right time', (_, patched) => {
  const logs = listenTo(logspool);
  const before = Date.now();
  const clock = vi.spyOn(Date, 'now').mockImplementation(patched);
  logspool.getLogger().info('now');
  clock.mockRestore();
  const [{ time }] = logs.records();
  expect(time).toMatch(/^\d{4}-.*\.\d{3}Z$/);
  expect(Math.abs(Date.parse(time) - before)).toBeLessThan(3_600_000);
});

test('a pattern can name the release', () => {
  const lines = [];
  const layout = logspool.patternLayout('%app{version}|%app{toString}|%app|%browser|%m');
  const widget = logspool.createLogspool({ name: 'release-in-pattern' });
  const appenders = [{ append: (event) => lines.push(layout(event)) }];
  widget.configure({ app: { name: 'shop', version: '1.2.0' }, root: { appenders } });
  widget.getLogger().info('started');
  expect(lines).toEqual(['1.2.0||{"name":"shop","version":"1.2.0"}||started']);
});
