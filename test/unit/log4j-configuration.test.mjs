import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { configure, defineLevel, getLogger, memoryAppender } from '../../dist/index.js';
import * as log4j from '../../dist/log4j/index.js';
import { readProperties } from '../../src/log4j/properties.ts';
import { storeName } from '../../src/log4j/store-name.ts';

const { checkLog4j, configureLog4j, Log4jError, registerClass } = log4j;
const RUNS = { seed: 4, numRuns: 500 };

let lines;
registerClass('appender', 'test.Lines', (settings, { name, layout }) => ({
  append: (event) => lines.push(`${name} ${layout?.(event) ?? event.message}`),
}));

beforeEach(() => {
  lines = [];
  configure({});
});
afterEach(() => vi.restoreAllMocks());

const PROPERTIES = `# größe
log4j.rootLogger=WARN, a
log4j.logger.shop=DEBUG
log4j.appender.a=test.Lines
log4j.appender.a.Threshold=INFO
log4j.appender.a.layout=org.apache.log4j.PatternLayout
log4j.appender.a.layout.ConversionPattern=» %p \\
  %m%n
`;

const XML = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE log4j:configuration SYSTEM "log4j.dtd">
<log4j:configuration xmlns:log4j="http://jakarta.apache.org/log4j/">
  <appender name="a" class="test.Lines">
    <param name="Threshold" value="INFO"/>
    <layout class="org.apache.log4j.PatternLayout">
      <param name="ConversionPattern" value="» %p %m%n"/>
    </layout>
  </appender>
  <logger name="shop"><level value="DEBUG"/></logger>
  <root><level value="WARN"/><appender-ref ref="a"/></root>
</log4j:configuration>
`;

const xml = (body, doctype = '') =>
  `${doctype}<log4j:configuration>\n${body}\n</log4j:configuration>`;
const WORDS =
  /Threshold|ConversionPattern|rootLogger|[\w.]+Layout|test\.Lines|INFO|WARN|appender(-ref)?/g;
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.each(Object.entries({ PROPERTIES, XML }))('%s gives the same', (_, clean) => {
  test.each(
    Object.entries({
      'as text': clean,
      'as text with a byte-order mark': `\ufeff${clean}`,
      'as an ArrayBuffer': new TextEncoder().encode(clean).buffer,
      'with a byte-order mark': Buffer.from(`\ufeff${clean}`),
      'with CRLF': clean.replaceAll('\n', '\r\n'),
      'with CR': clean.replaceAll('\n', '\r'),
      'in UTF-16LE': utf16(`\ufeff${clean}`),
      'in UTF-16BE': utf16(`\ufeff${clean}`).swap16(),
      'in UTF-16 with no mark': utf16(clean),
      'in Latin-1': Buffer.from(clean, 'latin1'),
      'with a stray byte in a comment': Buffer.concat([
        Buffer.from(clean),
        Buffer.from(clean === XML ? '<!-- é -->' : '# é', 'latin1'),
      ]),
      'in declared Latin-1': Buffer.from(clean.replace('UTF-8', 'ISO-8859-1'), 'latin1'),
      'with trailing spaces': clean.replace(/(Layout|Lines|INFO)(?="|$)|%n$/gm, '$& \t'),
      'in upper case': clean.replace(WORDS, (word) => word.toUpperCase()),
      'in lower case': clean.replace(WORDS, (word) => word.toLowerCase()),
    }),
  )('%s', (_, source) => {
    expect(configureLog4j(source).warnings).toEqual([]);
    for (const name of ['shop', 'other'])
      for (const level of ['debug', 'info']) getLogger(name)[level](name);
    expect(lines).toEqual(['a » INFO shop\n']);
  });
});

describe('a file that cannot be read changes nothing', () => {
  const laughs = Array.from({ length: 40 }, (_, n) => n);
  test.each([
    ['log4j.rootLogger=INFO\n\nlog4j.x=\\u12', 3, /four hex digits/],
    ['\nlog4j.rootLogger=${level', 2, /no closing brace/],
    ['log4j.rootLogger=INFO\na=${b}\nb=x${a}', 2, /refers to itself: "b" -> "a" -> "b"/],
    [
      `log4j.debug=false\nv0=x\n${laughs.map((n) => `v${n + 1}=\${v${n}}\${v${n}}`).join('\n')}`,
      23,
      /more than 4 MB/,
    ],
    [`log4j.debug=false\n#${'é'.repeat(530_000)}`, undefined, /limit of 1 MB/],
    ['log4j.properties', 1, /not its name/],
    ['', undefined, /no log4j/],
    [new Uint8Array([80, 75, 3, 4, 0, 0]), undefined, /not text/],
    [undefined, undefined, /text of a file/],
    ['status=warn\nrootLogger.level=info', 2, /Log4j 2/],
    ['<Configuration>\n<Appenders/></Configuration>', 2, /Log4j 2/],
    ['<!doctype html>\n<html></html>', 2, /root element is <html>/],
    [xml('<root>\n</logger>'), 3, /does not close <root> of line 2/],
    [xml('<root a=b/>'), 2, /tag <root> is broken/],
    [xml('<root a="x & y"/>'), 2, /&amp;/],
    [xml('<!-- open'), 2, /comment is not closed/],
    ['<log4j:configuration>\n<root>', 2, /<root> is not closed/],
    [xml('&a;', '<!DOCTYPE x [<!ENTITY a "&a;">]>'), 2, /refers to itself/],
    [
      xml(
        '&e40;',
        `<!DOCTYPE x [<!ENTITY e0 "">${laughs.map((n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`).join('')}]>`,
      ),
      2,
      /more than 1 MB/,
    ],
  ])('case %#', (source, line, reason) => {
    configureLog4j(PROPERTIES);
    expect(() => configureLog4j(source, { reset: true })).toThrow(
      expect.objectContaining({ name: 'Log4jError', line, message: expect.stringMatching(reason) }),
    );
    getLogger().warn('still');
    expect(lines).toEqual(['a » WARN still\n']);
  });
});

test('what is unknown warns with its line, and the rest goes on', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { warnings } = configureLog4j(`log4j.rootLogger=LOUD, a, b, c, mail, file
log4j.appender.a=test.Lines
log4j.appender.a.Colour=red
log4j.appender.a.filter.1=com.acme.Filter
log4j.appender.b=com.acme.Appender
log4j.appender.mail=org.apache.log4j.net.SMTPAppender
log4j.appender.file=org.apache.log4j.RollingFileAppender
log4j.appender.file.MaxFileSize=ten
log4j.additivity.shop=false
log4j.rootLoger=INFO`);
  expect(warnings.map(({ line, message }) => `${line} ${message}`)).toEqual(
    [
      /^1 .*"c" is not defined/,
      /^1 "LOUD" is not a level/,
      /^3 .*no option "Colour"/,
      /^4 .*"com.acme.Filter" is unknown/,
      /^5 .*"com.acme.Appender" is unknown/,
      /^6 .*logspool collect/,
      /^7 .*needs a File/,
      /^8 MaxFileSize must be a size/,
      /^9 .*additivity is ignored/,
      /^10 .*"log4j.rootLoger" is unknown/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(warn.mock.calls[2][0]).toMatch(/line 3: .*Colour/);
  getLogger('shop').debug('on');
  expect(lines).toEqual(['a on']);
});

test('an outside entity is left out with a warning', () => {
  const source = xml('&more;', '<!DOCTYPE x [<!ENTITY more SYSTEM "more.xml">]>');
  expect(checkLog4j(source).warnings).toEqual([
    { line: 2, message: expect.stringContaining('never fetched') },
  ]);
});

test('appenders that refer to each other are cut apart', () => {
  const async = (name, ref) =>
    `<appender name="${name}" class="org.apache.log4j.AsyncAppender"><appender-ref ref="${ref}"/></appender>`;
  const source = xml(`${async('a', 'b')}\n${async('b', 'a')}<root><appender-ref ref="a"/></root>`);
  expect(checkLog4j(source).warnings).toEqual([
    { line: 3, message: expect.stringContaining('refers to itself') },
  ]);
});

describe('several sources', () => {
  const second = 'log4j.logger.shop=, my.b\nlog4j.appender.my.b=test.Lines';

  test("merge into the app's hierarchy, and keep its redaction", () => {
    const memory = memoryAppender();
    configure({
      loggers: { shop: { level: 'error' }, 'shop.cart': { appenders: [memory] } },
      redact: { patterns: [/\d+/] },
    });
    configureLog4j(PROPERTIES);
    configureLog4j(second);
    getLogger('shop.cart').info('pin 1234');
    expect(lines).toEqual(['my.b pin [REDACTED]', 'a » INFO pin [REDACTED]\n']);
    expect(memory.records()).toHaveLength(1);
  });

  test.each([
    () => configureLog4j(second, { reset: true }),
    () => configureLog4j(`log4j.reset=true\n${second}`),
    () => (log4j.resetConfiguration(), configureLog4j(second)),
  ])('or start afresh: %s', (again) => {
    configureLog4j(PROPERTIES);
    again();
    getLogger('shop').warn('x');
    expect(lines).toEqual(['my.b x']);
  });
});

test("given variables come before the file's own", () => {
  configureLog4j('level=OFF\nto=${level}\nlog4j.rootLogger=${to}${constructor}', {
    variables: { level: 'error' },
  });
  expect(getLogger().level.name).toBe('ERROR');
});

test('registered layouts, filters, renderers and levels can be named', () => {
  class Fruit {}
  defineLevel('AUDIT', 35_000);
  registerClass('layout', 'acme.Prefix', (settings) => {
    const prefix = settings.word('Prefix');
    return (event) => prefix + event.message;
  });
  registerClass('filter', 'acme.NoB', () => (event) => event.message !== 'b');
  registerClass('renderer', 'acme.FruitRenderer', () => () => 'a fruit');
  const { warnings } = configureLog4j(`log4j.rootLogger=AUDIT#acme.Level, a
log4j.renderer.acme.Fruit=acme.FruitRenderer
log4j.appender.a=test.Lines
log4j.appender.a.filter.1=acme.NoB
log4j.appender.a.layout=acme.Prefix
log4j.appender.a.layout.prefix=>`);
  getLogger().warn('low');
  for (const message of ['b', new Fruit()]) getLogger().log('audit', message);
  expect([warnings, lines]).toEqual([[], ['a >a fruit']]);
});

test('log4j.debug tells each step, and the basic configuration is a console', () => {
  const [log, info] = ['log', 'info'].map((method) =>
    vi.spyOn(console, method).mockImplementation(() => {}),
  );
  configureLog4j('log4j.debug=true\nlog4j.rootLogger=INFO${unset}');
  expect(log.mock.calls.join()).toMatch(
    /line 2: the variable "unset" is not set.*line 2: the logger "root" has level INFO/,
  );
  log4j.configureBasic();
  getLogger('shop').info('hello');
  expect(info.mock.calls).toEqual([[expect.stringMatching(/^\d+ \[main\] INFO shop {2}- hello$/)]]);
});

test.each([
  ['C:\\\\logs\\\\app.log', 'logs/app.log'],
  ['C:\\users\\new\\app.log', 'users/new/app.log'],
  ['/var/log//./app.log ', 'var/log/app.log'],
  ['../../a/../app.log', 'app.log'],
])('the path %s is the file %s', (path, name) => {
  expect(storeName(readProperties(`file=${path}`).get('file').value)).toBe(name);
});

test('properties come back as they were written', () => {
  const escape = (text) =>
    text.replace(/[^a-z]/g, (unit) =>
      /[ =:#!\\]/.test(unit)
        ? `\\${unit}`
        : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  const text = fc.string({ unit: fc.constantFrom(...'ab =:#!\\\n\té$') });
  fc.assert(
    fc.property(text, text, fc.constantFrom('=', ' : ', '=\\\n   '), (key, value, separator) => {
      expect([...readProperties(`\n${escape(key)}${separator}${escape(value)}`)]).toEqual([
        [key, { value, line: 2 }],
      ]);
    }),
    RUNS,
  );
});

test('a damaged file gives warnings or a Log4jError, with lines that it has', () => {
  const damage = fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.string({ unit: fc.constantFrom(...'<>&"\\${}%.,=\n x'), maxLength: 4 }),
  );
  fc.assert(
    fc.property(
      fc.constantFrom(PROPERTIES, XML),
      fc.array(damage, { maxLength: 3 }),
      (source, damages) => {
        for (const [at, cut, insert] of damages) {
          source =
            source.slice(0, at % source.length) + insert + source.slice((at % source.length) + cut);
        }
        let problems;
        try {
          problems = checkLog4j(source).warnings;
        } catch (error) {
          expect(error).toBeInstanceOf(Log4jError);
          problems = [error];
        }
        expect(
          problems.filter(({ line = 1 }) => !(line >= 1 && line <= source.split('\n').length)),
        ).toEqual([]);
      },
    ),
    RUNS,
  );
});
