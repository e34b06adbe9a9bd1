import { expect, test, vi } from 'vitest';
import { configure, createLogspool, getLogger, memoryAppender } from '../../dist/index.js';
import { checkLog4j, configureLog4j, readBundle } from '../../dist/log4j/index.js';
import { useLines, xml } from '../support/log4j-samples.mjs';

const lines = useLines();
const QUIET = { onWarning() {} };

const withPrefix = (hex) =>
  Buffer.concat([
    Buffer.from(`# ${hex}\nlog4j.rootLogger=INFO, a\nlog4j.appender.a=test.Lines
      log4j.appender.a.layout=PatternLayout\nlog4j.appender.a.layout.ConversionPattern=`),
    Buffer.from(hex, 'hex'),
    Buffer.from(' %m'),
  ]);

test.each([
  ['windows-1251', 'cbeee3', 'Лог'],
  ['latin1', '6772f6df652080', 'größe €'],
  ['koi8-r', 'eccfc7', 'Лог'],
  ['gbk', 'c8d5d6be', '日志'],
  ['shift_jis', '838d834f', 'ログ'],
  ['windows-1250', '62b3b964', 'błąd'],
])('a line in %s is warned of, and read once the encoding is named', (encoding, hex, text) => {
  expect(checkLog4j(withPrefix(hex)).warnings).toEqual([
    { line: 5, message: expect.stringContaining('"encoding"') },
  ]);
  expect(configureLog4j(withPrefix(hex), { encoding }).warnings).toEqual([]);
  getLogger().info('x');
  expect(lines).toEqual([`a ${text} x`]);
  expect(Object.values(readBundle(withPrefix(hex), { encoding }))).toContain(`${text} %m`);
});

test('a bundle that is not UTF-8, and UTF-16 with no mark, get a message that names the option', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  readBundle(withPrefix('f6'));
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/line 5: .*"encoding"/)]]);
  warn.mockRestore();
  const utf16 = Buffer.from(String(withPrefix('')), 'utf16le');
  expect(() => checkLog4j(utf16)).toThrow('"encoding"');
  expect(checkLog4j(utf16, { encoding: 'utf-16le' }).warnings).toEqual([]);
});

test('text that was decoded wrongly is warned of, and an unknown encoding is refused', () => {
  expect(checkLog4j(String(withPrefix('cbeee3'))).warnings).toEqual([
    { line: 5, message: expect.stringContaining('lost in decoding') },
  ]);
  expect(() => checkLog4j(withPrefix(''), { encoding: 'runic' })).toThrow('"runic" is unknown');
});

test.each([
  'other=${not.ours}\nlog4j.rootLogger=${a.level}\nlog4j.logger.shop=${a.level}',
  xml('<root><level value="INFO${a.level}"/></root>'),
])('an unset variable is warned of once, by name and line: %#', (source) => {
  expect(checkLog4j(source).warnings).toEqual([
    { line: 2, message: expect.stringContaining('"a.level" is not set') },
  ]);
  expect(checkLog4j(source, { variables: { 'a.level': '' } }).warnings).toEqual([]);
});

test("a logging.properties of levels alone sets them, and leaves the app's appenders", () => {
  const memory = memoryAppender();
  configure({ root: { appenders: [memory] } });
  expect(configureLog4j('a.level = FINE\nb.ErrorHandler.level = SEVERE').warnings).toEqual([]);
  for (const name of ['a', 'b.ErrorHandler', 'c']) {
    for (const level of ['debug', 'warn']) getLogger(name)[level](`${name} ${level}`);
  }
  expect(memory.records().map(({ message }) => message)).toEqual(['a debug', 'a warn', 'c warn']);
});

test.each([
  ['%4$s %5$s%6$s%n', /^test.lines SEVERE failed\nError: declined\n(\tat .*\n)+\n$/i],
  ['%4$s %5$s%n', /^test.lines SEVERE failed\n$/i],
])('as in Java, the format %s decides whether the error is written', (format, expected) => {
  configureLog4j(`handlers = test.Lines\njava.util.logging.SimpleFormatter.format = ${format}`);
  getLogger().fatal('failed', new Error('declined'));
  expect(lines).toEqual([expect.stringMatching(expected)]);
});

test('XMLFormatter writes an error as an exception with frames', () => {
  configureLog4j('handlers = test.Lines\ntest.Lines.formatter = java.util.logging.XMLFormatter');
  const error = new Error('a < b', { cause: new Error('left out') });
  error.stack = 'Error: a < b\n    at pay (shop.js:3:4)';
  getLogger().error('failed', error);
  expect(lines[0].replace(/\n */g, '')).toContain(
    '<exception><message>Error: a &lt; b</message><frame><class>shop.js</class><method>pay</method><line>3</line></frame></exception></record>',
  );
});

test.each(['PatternLayout', 'EnhancedPatternLayout'])('%s knows the release', (layout) => {
  configureLog4j(
    `log4j.rootLogger=INFO, a\nlog4j.appender.a=test.Lines\nlog4j.appender.a.layout=${layout}
    log4j.appender.a.layout.ConversionPattern=%app{version} %app %m`,
    { app: { version: '1.2.0' } },
  );
  getLogger().info('x');
  expect(lines).toEqual(['a 1.2.0 {"version":"1.2.0"} x']);
});

test('a file can configure an instance, and leaves the default one alone', () => {
  const widget = createLogspool({ name: 'log4j-widget' });
  configureLog4j('log4j.rootLogger=FATAL', { logspool: widget, ...QUIET });
  expect(widget.getLogger().level.name).toBe('FATAL');
  expect(getLogger().level.name).not.toBe('FATAL');
});

const chain = (count, link) => Array.from({ length: count }, (_, n) => link(n, n + 1)).join('');

test.each([
  ['elements', xml('<a>'.repeat(60))],
  [
    'entities',
    xml('&e0;', `<!DOCTYPE x [${chain(60, (n, next) => `<!ENTITY e${n} "&e${next};">`)}]>`),
  ],
  ['variables', `log4j.debug=\${v0}\n${chain(110, (n, next) => `v${n}=\${v${next}}\n`)}`],
  ['components', `log4j.appender.a=x\nlog4j.appender.a.${'layout.'.repeat(60)}x=y`],
])('%s have a stated depth', (what, source) => {
  expect(() => checkLog4j(source)).toThrow(new RegExp(`${what} are nested more than \\d+ deep`));
});

test('a file that replaces all appenders with none is warned of', () => {
  expect(checkLog4j('log4j.rootLogger=INFO', { reset: true }).warnings).toEqual([
    { line: 1, message: 'no logger has an appender, so nothing is logged' },
  ]);
  expect(checkLog4j('log4j.rootLogger=INFO').warnings).toEqual([]);
});
