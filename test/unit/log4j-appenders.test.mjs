import { afterEach, describe, expect, test, vi } from 'vitest';
import * as logspool from '../../dist/index.js';

const {
  asyncAppender,
  configure,
  flush,
  getLogger,
  memoryAppender,
  patternLayout,
  writerAppender,
} = logspool;
const log = getLogger('shop.cart');
const use = (...appenders) => configure({ root: { level: 'all', appenders } });
const messages = (memory) => memory.records().map(({ message }) => message);
const layout = patternLayout('%m');

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** An appender that notes each call in `calls`. */
const spy = (name, calls) => ({
  open: () => calls.push(`open ${name}`),
  append: ({ message }) => calls.push(`${name}: ${message}`),
  close: () => calls.push(`close ${name}`),
});

describe('filters', () => {
  const { denyAll, levelMatch, levelRange, loggerMatch, mdcMatch, stringMatch } = logspool;

  test.each([
    [[levelMatch('warn'), denyAll()], 'b'],
    [[levelRange('warn', 'error'), stringMatch(/b/g, { onMatch: 'deny' })], 'c'],
    [[mdcMatch('job', 7), denyAll()], 'b'],
    [[mdcMatch('job', undefined, { onMatch: 'deny' })], 'ac'],
    [[loggerMatch('shop', { onMatch: 'neutral', onMismatch: 'deny' })], 'ab'],
    [[(event) => event.message !== 'a', denyAll()], 'bc'],
  ])('chain %#', (filters, passed) => {
    const memory = memoryAppender({ filters });
    use(memory);
    log.info('a');
    log.with({ job: 7 }).warn('b');
    getLogger('shopping').error('c');
    expect(messages(memory).join('')).toBe(passed);
  });

  test('a rate limit reports once what it held back, even if nothing follows', async () => {
    vi.useFakeTimers();
    const memory = memoryAppender({
      filters: [logspool.rateLimit({ max: 2, by: (event) => event.message })],
    });
    use(memory);
    for (const message of 'aaaaab') {
      log.info(message);
      await vi.advanceTimersByTimeAsync(10);
    }
    await vi.advanceTimersByTimeAsync(1000);
    log.info('a');
    expect(messages(memory)).toEqual(['a', 'a', 'b', '3 records dropped: rate limit', 'a']);
    expect(logspool.status().drops['rate limit']).toBe(3);
  });
});

test('the memory ring keeps the newest records as they were', () => {
  const memory = memoryAppender({ capacity: 2 });
  use(memory);
  const data = { n: 0 };
  while (++data.n <= 5) log.info('n', data);
  expect(memory.records().map((record) => record.data.n)).toEqual([4, 5]);
  memory.clear();
  expect(memory.lines()).toEqual([]);
});

describe('writerAppender', () => {
  test('writes header, records and footer to a stream, and leaves it to its owner', async () => {
    const pieces = [];
    const stream = new WritableStream({ write: async (text) => pieces.push(await text) });
    use(
      writerAppender(stream, {
        layout: logspool.framedLayout(layout, { header: '[', footer: () => ']' }),
      }),
    );
    log.info('a');
    log.info('b');
    await flush();
    expect(pieces).toEqual(['[', 'a', 'b']);
    use();
    await stream.close();
    expect(pieces.at(-1)).toBe(']');
  });

  test('counts what a stalled target cannot take', async () => {
    const memory = memoryAppender({ capacity: 1 });
    let taken = 0;
    use(
      writerAppender(() => new Promise(() => taken++), { layout }),
      memory,
    );
    for (let n = 0; n < 50; n++) log.info('x'.repeat(100_000));
    await Promise.resolve();
    expect([taken, ...messages(memory)]).toEqual([40, '10 records dropped: slow writer']);
  });
});

describe('asyncAppender', () => {
  test('writes later, and loses nothing to a full buffer or a new configuration', () => {
    const memory = memoryAppender();
    use(asyncAppender([memory], { bufferSize: 2 }));
    log.info('a');
    expect(messages(memory)).toEqual([]);
    for (const message of 'bcd') log.info(message);
    use();
    expect(messages(memory).join('')).toBe('abcd');
  });

  test('counts what it drops when it may not block', async () => {
    const memory = memoryAppender({ threshold: 'error' });
    use(asyncAppender([memory], { bufferSize: 1, blocking: false }));
    for (const message of 'abc') log.error(message);
    await flush();
    expect(messages(memory)).toEqual(['a', '2 records dropped: async buffer']);
  });

  test('an appender stays open for as long as a logger or a wrapper has it', () => {
    const calls = [];
    const shared = spy('x', calls);
    const wrapper = asyncAppender([shared]);
    use(wrapper, shared);
    use(wrapper);
    expect(calls).toEqual(['open x']);
    use();
    expect(calls).toEqual(['open x', 'close x']);
  });
});

test('a fallback takes over with the record that failed', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const calls = [];
  const primary = writerAppender((text) => (text === 'b' ? JSON.parse('') : calls.push(text)), {
    layout,
  });
  use(logspool.fallbackAppender(primary, spy('backup', calls)));
  for (const message of 'abc') log.info(message);
  expect(calls).toEqual(['a', 'open backup', 'backup: b', 'backup: c']);
  expect(warn.mock.calls.join()).toContain('its fallback took over');
});

test('routes are made on first use, and closed when idle or too many', () => {
  vi.useFakeTimers();
  const calls = [];
  use(
    logspool.routingAppender({
      by: { mdc: 'job' },
      idle: 100,
      maxOpen: 2,
      create: (route) => spy(route, calls),
    }),
  );
  log.with({ job: 1 }).info('a');
  log.with({ job: '../x' }).info('b');
  vi.advanceTimersByTime(60);
  log.info('c');
  vi.advanceTimersByTime(60);
  expect(calls).toEqual([
    'open 1',
    '1: a',
    'open ~2e~.~2f~x',
    '~2e~.~2f~x: b',
    'close 1',
    'open default',
    'default: c',
    'close ~2e~.~2f~x',
  ]);
  vi.advanceTimersByTime(60);
  expect([calls.at(-1), vi.getTimerCount()]).toEqual(['close default', 0]);
});

test('a rewritten record keeps its id and is redacted again', () => {
  const [plain, changed] = [memoryAppender(), memoryAppender()];
  use(
    plain,
    logspool.rewriteAppender([changed], () => ({ level: 'warn', mdc: { token: 't' } })),
  );
  log.info('a', { n: 1 });
  expect(changed.records()).toEqual([
    { ...plain.records()[0], level: 'WARN', mdc: { token: '[REDACTED]' } },
  ]);
});

test.each([
  ['rollingFile', { maxFileSize: 'ten' }, /maxFileSize must be/],
  ['rollingFile', { maxBackups: -1 }, /maxBackups must be/],
  ['rollingFile', { datePattern: "'.yyyy" }, /datePattern must be/],
  ['rollingFile', { file: '' }, /file must be/],
  ['rollingFile', { maxBackup: 1 }, /got "maxBackup"/],
  ['fileAppender', { trigger: '1MB' }, /trigger must be/],
  ['fileAppender', { header: 'always' }, /header must be/],
  ['memoryAppender', { capacity: 0 }, /capacity must be/],
  ['writerAppender', {}, /a function or a WritableStream/],
  ['asyncAppender', undefined, /an array of appenders/],
  ['routingAppender', { by: 'job', create() {} }, /by must be/],
  ['rateLimit', {}, /max must be/],
])('%s refuses %j', (name, options, message) => {
  expect(() => logspool[name](options)).toThrow(message);
});
