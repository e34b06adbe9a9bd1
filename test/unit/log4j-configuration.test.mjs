import { describe, expect, test, vi } from 'vitest';
import { configure, defineLevel, getLogger, memoryAppender } from '../../dist/index.js';
import {
  checkLog4j,
  resetConfiguration,
  configureBasic,
  configureLog4j,
  registerClass,
} from '../../dist/log4j/index.js';
import { readProperties } from '../../src/log4j/properties.ts';
import { storeName } from '../../src/log4j/store-name.ts';
import { PROPERTIES, useLines, xml } from '../support/log4j-samples.mjs';

const lines = useLines();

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
    () => (resetConfiguration(), configureLog4j(second)),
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
  configureBasic();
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
