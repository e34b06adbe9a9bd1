import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openWithLog4j, storedFiles } from '../support/log4j-replay.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();
const REAL_FILES = new URL('../../../shared/log4j-configs/', import.meta.url);

const toFile = (file, more = '') => `log4j.rootLogger=INFO, f
log4j.appender.f=org.apache.log4j.FileAppender
log4j.appender.f.File=${file}
log4j.appender.f.Append=false
log4j.appender.f.layout=org.apache.log4j.PatternLayout
log4j.appender.f.layout.ConversionPattern=%m
${more}`;

const serve = (path, text, status = 200) =>
  (scene.site.routes[path] = (_, response) => response.writeHead(status).end(text));
const info = (page, message, logger) =>
  page.evaluate(
    (message, logger) => logspool.getLogger(logger).info(message),
    message,
    logger ?? '',
  );

describe('files from real projects', () => {
  test.for([
    [
      'kafka.properties',
      'kafka.controller',
      { 'controller.log': /^\[.{23}\] ERROR boom \(kafka.controller\)\n$/ },
    ],
    [
      'kafka-connect.properties',
      'x',
      { 'connect.log': /\] ERROR boom \(x:\d+\)\n$/ },
      /ERROR boom/,
    ],
    [
      'zookeeper.properties',
      'org.apache.zookeeper.audit.Log4jAuditLogger',
      { 'zookeeper_audit.log': / ERROR audit.Log4jAuditLogger: boom\n$/ },
    ],
    ['log4j-fallback.properties', 'a.b.c', { 'xyz/:x.log': /^ERROR b.c - boom\n$/ }],
    ['log4j-sample1.xml', 'x', {}, /ERROR \[main\] .* - boom$/],
    ['log4j-sample3.xml', 'org.apache.log4j.xml', { 'A1.ndjson': /"message":"boom"/ }, /boom$/],
    ['log4j-sample5.xml', 'x', { temp: /ERROR \[main\] .*:\d+\) - boom\n$/ }, /boom$/],
    ['log4j-smtp.xml', 'x', { 'A1.ndjson': /"message":"boom"/ }],
  ])('%s loads with no warning, and logs', async ([name, logger, files, printed], { skip }) => {
    skip(!existsSync(REAL_FILES), '../shared/log4j-configs is missing');
    const page = await openWithLog4j(scene);
    const result = await page.evaluate(
      async (bytes, logger) => {
        const errors = [];
        console.error = (...parts) => errors.push(parts.at(-1));
        const { warnings } = window.log4j.configureLog4j(new Uint8Array(bytes), {
          collector: '/logs',
          variables: { 'kafka.logs.dir': '' },
        });
        logspool.getLogger(logger).error('boom');
        await logspool.flush({ ship: true });
        return { warnings, errors };
      },
      [...readFileSync(new URL(name, REAL_FILES))],
      logger,
    );
    expect(result).toEqual({
      warnings: [],
      errors: printed ? [expect.stringMatching(printed)] : [],
    });
    const matchers = Object.entries(files).map(([file, pattern]) => [
      file,
      expect.stringMatching(pattern),
    ]);
    expect(await storedFiles(page)).toEqual(Object.fromEntries(matchers));
    expect(scene.site.unique().map(({ message }) => message)).toEqual(
      'A1.ndjson' in files ? ['boom'] : [],
    );
  });
});

test("java.util.logging's FileHandler rolls by limit, by count and at start-up", async () => {
  const page = await openWithLog4j(scene);
  const visit = async (messages) => {
    await page.reload();
    await page.evaluate((messages) => {
      window.log4j.configureLog4j(`handlers = java.util.logging.FileHandler
        shop.level = FINE
        java.util.logging.FileHandler.pattern = %h/app%u.log
        java.util.logging.FileHandler.limit = 12
        java.util.logging.FileHandler.count = 3
        java.util.logging.FileHandler.formatter = java.util.logging.SimpleFormatter
        java.util.logging.SimpleFormatter.format = %4$s %5$s%6$s`);
      logspool.getLogger('other').debug('no');
      for (const message of messages) logspool.getLogger('shop').debug(message);
    }, messages);
    return storedFiles(page);
  };
  await visit('abcde');
  expect(await visit('f')).toEqual({
    'app0.log.2': 'FINE cFINE d',
    'app0.log.1': 'FINE e',
    'app0.log.0': 'FINE f',
  });
});

test('CompositeRollingAppender rolls by size and date, and a broken appender gives way to its fallback', async () => {
  const page = await openWithLog4j(scene);
  await page.evaluate(
    (source) => {
      let day = 5;
      Date.now = () => Date.UTC(2031, 0, day);
      window.log4j.configureLog4j(source);
      for (const message of 'abc') logspool.getLogger().info(message);
      day++;
      logspool.getLogger().info('d');
    },
    toFile(
      'C:\\logs\\app.log',
      `log4j.rootLogger=INFO, broken
      log4j.appender.broken=org.apache.log4j.FileAppender
      log4j.appender.broken.errorhandler=org.apache.log4j.varia.FallbackErrorHandler
      log4j.appender.broken.errorhandler.appender-ref=f
      log4j.appender.f=org.apache.log4j.CompositeRollingAppender
      log4j.appender.f.MaxFileSize=2
      log4j.appender.f.CountDirection=0`,
    ),
  );
  expect(await storedFiles(page)).toEqual({
    'logs/app.log.2031-01-05.0': 'ab',
    'logs/app.log.2031-01-05': 'c',
    'logs/app.log': 'd',
  });
});

describe('configureAndWatch', () => {
  const watch = (page, interval) =>
    page.evaluate(async (interval) => {
      window.errors = [];
      const onError = (error) => window.errors.push(error.message);
      window.watch = await window.log4j.configureAndWatch('/log4j.properties', {
        interval,
        onError,
      });
    }, interval);
  const check = (page) => page.evaluate(() => window.watch.check());

  test('loses no record while it switches', async () => {
    serve('/log4j.properties', toFile('one.log'));
    const page = await openWithLog4j(scene);
    await page.evaluate(() => {
      window.count = 0;
      window.timer = setInterval(() => logspool.getLogger().info(`${window.count++},`), 1);
    });
    await watch(page, 10);
    await expect.poll(() => storedFiles(page)).toHaveProperty(['one.log']);
    serve('/log4j.properties', toFile('two.log'));
    await expect.poll(() => storedFiles(page)).toHaveProperty(['two.log']);
    const count = await page.evaluate(
      () => (clearInterval(window.timer), window.watch.stop(), window.count),
    );
    const files = await storedFiles(page);
    expect(files['one.log'] + files['two.log']).toBe(
      Array.from({ length: count }, (_, n) => `${n},`).join(''),
    );
  });

  test('keeps the old version when the new one is bad, and replaces it whole when it is good', async () => {
    serve('/log4j.properties', toFile('app.log', 'log4j.logger.shop=OFF'));
    const page = await openWithLog4j(scene);
    await watch(page);
    await page.evaluate(() => logspool.getLogger('quiet').setLevel('off'));
    for (const [text, status] of [['log4j.rootLogger=${'], ['<!doctype html>'], ['', 500]]) {
      serve('/log4j.properties', text, status);
      await check(page);
      await info(page, 'a');
      await info(page, 'no', 'shop');
    }
    serve('/log4j.properties', toFile('app.log'));
    await check(page);
    await info(page, 'b', 'shop');
    await info(page, 'no', 'quiet');
    expect(await storedFiles(page)).toEqual({ 'app.log': 'aaab' });
    expect(await page.evaluate(() => window.errors)).toEqual(
      [/line 1/, /no such file/, /500/].map((pattern) => expect.stringMatching(pattern)),
    );
  });
});

test('the default look-up tries log4j.xml, then log4j.properties', async () => {
  const page = await openWithLog4j(scene);
  const lookUp = () => page.evaluate(() => window.log4j.configureDefault().then(({ url }) => url));
  await expect(lookUp()).rejects.toThrow(/no log4j.xml or log4j.properties/);
  await info(page, 'held');
  serve('/log4j.properties', toFile('app.log'));
  expect(await lookUp()).toMatch(/log4j\.properties$/);
  expect(await storedFiles(page)).toEqual({ 'app.log': 'held' });
  serve('/log4j.xml', '<log4j:configuration/>');
  expect(await lookUp()).toMatch(/log4j\.xml$/);
});

test('XML fetches neither its DTD nor an entity', async () => {
  const asked = [];
  for (const path of ['/log4j.dtd', '/more.xml'])
    scene.site.routes[path] = (_, response) => (asked.push(path), response.end());
  const page = await openWithLog4j(scene);
  const { warnings } = await page.evaluate(async () => {
    const result = window.log4j.configureLog4j(
      `<!DOCTYPE c SYSTEM "${origin}/log4j.dtd" [<!ENTITY more SYSTEM "${origin}/more.xml">]><configuration>&more;</configuration>`,
    );
    await fetch('/');
    return result;
  });
  expect([warnings.length, asked]).toEqual([1, []]);
});
