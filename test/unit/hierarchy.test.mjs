import { beforeEach, expect, test, vi } from 'vitest';
import { forgetGlobalState } from '../support/global-state.mjs';

let logspool;
let lines;

const recorder = (name, options) => ({
  append: ({ level, logger, message }) => lines.push(`${name} ${level.name} ${logger} ${message}`),
  ...options,
});

/** The events that reach the root from now on. */
function listen(configuration) {
  const events = [];
  logspool.configure({
    root: { level: 'all', appenders: [{ append: (event) => events.push(event) }] },
    ...configuration,
  });
  return events;
}

beforeEach(async () => {
  vi.resetModules();
  vi.restoreAllMocks();
  forgetGlobalState();
  logspool = await import('../../dist/index.js');
  lines = [];
});

test('levels are inherited, and appenders add up until additivity is off', () => {
  const { configure, getLogger } = logspool;
  configure({
    root: { level: 'WARN', appenders: [recorder('root')] },
    loggers: {
      shop: { level: 'Debug', appenders: [recorder('shop')] },
      'shop.pay': { appenders: [recorder('pay')], additivity: false },
      'shop.quiet': { level: 'off' },
    },
  });
  for (const name of ['shop.cart.totals', 'shopping', 'shop.pay.card', 'shop.quiet.x']) {
    getLogger(name).trace('t');
    getLogger(name).debug('d');
  }
  getLogger('shop.quiet').fatal('f');
  getLogger().warn('w');
  expect(lines).toEqual([
    'shop DEBUG shop.cart.totals d',
    'root DEBUG shop.cart.totals d',
    'pay DEBUG shop.pay.card d',
    'root WARN root w',
  ]);
});

test('levels, thresholds and appenders change at run time', () => {
  const { configure, getLogger, setThreshold } = logspool;
  const log = getLogger('a.b').with({ order: 1 });
  const extra = recorder('extra', {
    open: () => lines.push('open'),
    close: () => lines.push('close'),
  });
  configure({ root: { level: 'info', appenders: [recorder('root')] } });
  log.debug('hidden');
  getLogger('a').setLevel('debug');
  getLogger('a').addAppender(extra);
  log.debug('shown');
  getLogger('a').removeAppender(extra);
  setThreshold('error');
  log.warn('hidden');
  setThreshold('all');
  getLogger('a').setLevel(null);
  log.debug('hidden');
  expect(lines).toEqual(['open', 'extra DEBUG a.b shown', 'root DEBUG a.b shown', 'close']);
});

test('records from before configure are replayed as they were, under its levels and redaction', () => {
  const log = logspool.getLogger('early');
  const data = { step: 1, pin: '1234' };
  logspool.MDC.put('user', 'then');
  log.debug('too low');
  log.info('kept', data, new RangeError('boom'));
  data.step = 2;
  logspool.MDC.put('user', 'now');
  const events = listen({ loggers: { early: { level: 'info' } }, redact: { keys: ['PIN'] } });
  expect(events).toMatchObject([
    {
      message: 'kept',
      mdc: { user: 'then' },
      data: { step: 1, pin: '[REDACTED]' },
      error: { name: 'RangeError', message: 'boom' },
    },
  ]);
});

test('an object logged as the message before configure is redacted under its rules', () => {
  logspool.getLogger().info({ iban: 'DE1' });
  expect(listen({ redact: { keys: ['iban'] } })[0].message).toBe('{"iban":"[REDACTED]"}');
});

const TOO_MANY = Array(5000).fill(1);
const TOO_LONG = 'x'.repeat(150_000);
const PAST_A_LIMIT = {
  message: (log) => log.info(TOO_LONG),
  text: (log) => log.info('', { text: TOO_LONG, next: 1 }),
  items: (log) => log.info('', TOO_MANY),
  keys: (log) => log.info('', { ...TOO_MANY }),
  error: (log) => log.info('', Object.assign(new Error(TOO_LONG), { stack: '' })),
  'message and data': (log) => log.info(TOO_MANY, TOO_MANY),
  MDC: (log) => log.with({ list: TOO_MANY }).info(''),
  NDC: (log) => (logspool.NDC.push(TOO_LONG), log.info(''), logspool.NDC.pop()),
};

test.each(Object.keys(PAST_A_LIMIT))('cuts and counts once, replayed or rewritten: %s', (part) => {
  const call = () => PAST_A_LIMIT[part](logspool.getLogger());
  call();
  const events = listen();
  call();
  const target = { append: (event) => events.push(event) };
  listen({ root: { appenders: [logspool.rewriteAppender([target], () => ({ level: 'warn' }))] } });
  call();
  const [replayed, direct, rewritten] = events.map((event) =>
    [event.message, event.dataJson, event.errorJson, event.mdcJson, event.ndc].join(),
  );
  expect(direct).toMatch(/(4000|500\d\d) more/);
  expect(replayed).toBe(direct);
  expect(rewritten).toBe(direct);
  expect(logspool.status().drops).toEqual({ truncated: 3 });
});

test('an object message that was cut before configure is redacted under its rules too', () => {
  logspool.getLogger().info({ iban: 'DE1', text: TOO_LONG });
  const [{ message }] = listen({ redact: { keys: ['iban'] } });
  expect(JSON.parse(message).iban).toBe('[REDACTED]');
});

test('a secret key that is removed from the MDC leaves no trace', () => {
  const events = listen();
  logspool.MDC.put('token', 't');
  logspool.MDC.remove('token');
  logspool.getLogger().info('');
  expect(events[0].mdc).toBeUndefined();
});

test('no more than 1,000 records are held, and the log says how many were not', () => {
  for (let n = 0; n < 1500; n++) logspool.getLogger().info(`${n}`);
  const events = listen();
  expect(events).toHaveLength(1001);
  expect(events.at(-1)).toMatchObject({
    logger: 'logspool',
    data: { reason: 'unconfigured', dropped: 500 },
  });
  expect(logspool.status()).toMatchObject({ storage: 'none', dropped: 500 });
});

test('a call takes data, an error, both, or a message that is only made when needed', () => {
  const events = listen({ threshold: 'debug' });
  const log = logspool.getLogger();
  const error = new Error('boom');
  log.trace(() => lines.push('called'));
  log.debug(() => '%s {} ${x}');
  log.error(error);
  log.error('failed', error);
  log.error('failed', { n: 1 }, error);
  log.error(error, { n: 1 });
  log.info({ n: 1 });
  expect(lines).toEqual([]);
  expect(events.map((event) => [event.message, event.data, event.error])).toEqual([
    ['%s {} ${x}', undefined, undefined],
    ['boom', undefined, error],
    ['failed', undefined, error],
    ['failed', { n: 1 }, error],
    ['boom', { n: 1 }, error],
    ['{"n":1}', undefined, undefined],
  ]);
});

test('records carry the MDC, the NDC and the context of their logger', async () => {
  const { getLogger, MDC, NDC, session } = logspool;
  const events = listen();
  const log = getLogger().with({ order: 42 });
  MDC.put('user', 'u-17');
  NDC.push('checkout');
  NDC.push('pay');
  await null;
  log.with({ user: 'guest' }).info('');
  NDC.pop();
  MDC.remove('user');
  log.info('');
  session.renew();
  getLogger().info('');
  expect(events.map(({ mdc, ndc }) => [mdc, ndc])).toEqual([
    [{ user: 'guest', order: 42 }, 'checkout pay'],
    [{ order: 42 }, 'checkout'],
    [undefined, undefined],
  ]);
  expect(events.map((event) => event.session === session.id)).toEqual([false, false, true]);
});

test('an appender that throws harms neither the app nor the other appenders, and is told of once', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  logspool.configure({
    root: { appenders: [{ append: () => JSON.parse('{') }, recorder('next')] },
  });
  logspool.getLogger().info('a');
  logspool.getLogger().info('b');
  expect(lines).toHaveLength(2);
  expect(warn).toHaveBeenCalledOnce();
  expect(logspool.status().lastError).toMatch(/appender failed: SyntaxError/);
});

test('the console gets the objects themselves, or a masked copy if they hold a secret', () => {
  const error = vi.spyOn(console, 'error').mockImplementation(() => {});
  logspool.configure({ root: { appenders: [logspool.consoleAppender({ threshold: 'warn' })] } });
  const [cart, thrown] = [new Map([['A-17', 2]]), new Error('boom')];
  logspool.getLogger('shop').info('hidden');
  logspool.getLogger('shop').error('100%c', cart, thrown);
  logspool.getLogger('shop').error('login', { Password: 'hunter2' });
  expect(error.mock.calls).toEqual([
    ['%s', 'ERROR shop - 100%c', cart, thrown],
    ['ERROR shop - login', { Password: '[REDACTED]' }],
  ]);
  expect(error.mock.calls[0][2]).toBe(cart);
});

test('redaction takes keys, patterns and a function, or is turned off', () => {
  const line = (redact) => {
    const events = listen({ redact });
    logspool
      .getLogger()
      .with({ authToken: 't' })
      .info('mail a@b.c', { deep: [{ COOKIE: 'c', iban: 'DE1', to: 'a@b.c', age: 7 }] });
    const { message, mdc, data } = JSON.parse(logspool.jsonLayout()(events[0]));
    return JSON.stringify([message, mdc, data.deep[0]]).replaceAll('[REDACTED]', '*');
  };
  expect(line(undefined)).toBe(
    '["mail a@b.c",{"authToken":"*"},{"COOKIE":"*","iban":"DE1","to":"a@b.c","age":7}]',
  );
  expect(
    line({
      keys: [/^iban/],
      patterns: [/\S+@\S+/],
      replace: (key, value) => (key === 'age' ? 0 : value),
    }),
  ).toBe('["mail *",{"authToken":"*"},{"COOKIE":"*","iban":"*","to":"*","age":0}]');
  expect(line(false)).toBe(
    '["mail a@b.c",{"authToken":"t"},{"COOKIE":"c","iban":"DE1","to":"a@b.c","age":7}]',
  );
});

test.each([
  [() => ({ root: { level: 'loud' } }), /root\.level must be one of ALL, TRACE.*got "loud"/],
  [
    () => ({ loggers: { 'a.b': { levle: 'info' } } }),
    /loggers\["a\.b"\] must be one of level, appenders, additivity; got "levle"/,
  ],
  [() => ({ roots: {} }), /configure must be one of root, loggers.*got "roots"/],
  [
    () => ({ root: { appenders: [logspool.consoleAppender] } }),
    /root\.appenders must be an array of appenders/,
  ],
  [() => ({ storage: { maxSize: '-1MB' } }), /storage\.maxSize must be a number of bytes/],
  [() => ({ redact: { keys: 'pin' } }), /redact\.keys must be an array/],
  [
    () => ({ root: { appenders: [logspool.rollingFile({ maxFileSize: 'ten' })] } }),
    /maxFileSize must be .*"10MB"; got "ten"/,
  ],
  [
    () => ({ root: { appenders: [logspool.rollingFile({ ship: { url: 'ftp://x' } })] } }),
    /ship\.url must be an http/,
  ],
  [
    () => ({ root: { appenders: [logspool.rollingFile({ ship: { url: '/l', intervall: 1 } })] } }),
    /got "intervall"/,
  ],
  [
    () => ({
      root: { appenders: [logspool.consoleAppender({ layout: logspool.patternLayout('%q') })] },
    }),
    /pattern/,
  ],
  [() => undefined, /configure must be an object/],
])('a wrong option is named, and the old configuration stays: %#', (wrong, message) => {
  logspool.configure({ root: { appenders: [recorder('old')] } });
  expect(() => logspool.configure(wrong())).toThrow(message);
  logspool.getLogger().info('still here');
  expect(lines).toEqual(['old INFO root still here']);
});
