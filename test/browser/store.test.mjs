import { describe, expect, test } from 'vitest';
import { messagesIn, recordsIn } from '../support/records.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

/** A tab that logs to app.log, and its warnings to a text file too. */
async function openTab(options = {}) {
  const page = await scene.open();
  await page.evaluate((options) => {
    const { configure, getLogger, patternLayout, rollingFile } = logspool;
    const layout = patternLayout('%p %m%n');
    const appenders = [
      rollingFile({ file: 'warn.log', threshold: 'warn', layout }),
      rollingFile({ file: 'app.log', ...options }),
    ];
    configure({ root: { level: 'debug', appenders } });
    window.log = getLogger('shop');
    window.tailed = [];
    window.follow = (query) => store.tail((records) => window.tailed.push(...records), query);
  }, options);
  return page;
}

const tailedIn = (page) => page.evaluate(() => window.tailed.map(({ message }) => message));
const numbered = (prefix, count) => Array.from({ length: count }, (_, n) => `${prefix}${n}`);
const logAll = (page, messages) =>
  page.evaluate((all) => {
    for (const message of all) window.log.warn(message);
    return logspool.flush();
  }, messages);

test('files are listed, read and deleted from a page with no configuration', async () => {
  await logAll(await openTab({ maxFileSize: '1KB', maxBackups: 2 }), numbered('é', 40));
  const reader = await scene.open();
  const files = await reader.evaluate(() => store.listFiles());
  expect(files.map(({ name }) => name)).toEqual(['app.log', 'app.log.1', 'app.log.2', 'warn.log']);
  const read = (name) => reader.evaluate((name) => store.readFile(name), name);
  for (const { name, size } of files) expect(Buffer.byteLength(await read(name))).toBe(size);
  expect(await read('warn.log')).toBe(`${numbered('WARN é', 40).join('\n')}\n`);

  expect(await reader.evaluate(() => store.deleteFile('app.log.1'))).toBe(true);
  expect(await reader.evaluate(() => store.deleteFile('app.log.1'))).toBe(false);
  await expect(read('app.log.1')).rejects.toThrow('there is no file "app.log.1"');
  await reader.evaluate(() => store.clear());
  expect(await reader.evaluate(() => store.listFiles())).toEqual([]);
  expect(await reader.evaluate(() => store.listSessions())).toEqual([]);
});

test('a query filters by every condition, and sees what was logged a moment ago', async () => {
  const page = await openTab();
  await page.evaluate(() => {
    const at = (time) => (Date.now = () => Date.parse(`2030-01-05T${time}Z`));
    at('09:00');
    logspool.getLogger('shop.cart').debug('say "Olé" (1+1)', { sku: 'A-17' });
    at('10:00');
    logspool.getLogger('shopping').warn('slow', { ms: 900 });
    at('11:00');
    window.log.with({ user: 'u-17' }).error('failed', new Error('declined'));
  });
  const [say, slow, failed] = ['say "Olé" (1+1)', 'slow', 'failed'];
  for (const [query, expected] of [
    [undefined, [say, slow, failed]],
    [{ level: 'Warn' }, [slow, failed]],
    [{ logger: 'shop' }, [say, failed]],
    [{ from: '2030-01-05T10:00:00Z' }, [slow, failed]],
    [{ to: Date.parse('2030-01-05T10:00Z'), level: 'info' }, [slow]],
    [{ text: '"OLÉ" (1+' }, [say]],
    [{ text: '-17' }, [say, failed]],
    [{ text: 'declined' }, [failed]],
    [{ text: 'session' }, []],
    [{ file: 'warn.log' }, ['WARN slow', expect.stringMatching(/^ERROR failed\nError: declined/)]],
    [{ session: 'another' }, []],
    [{ limit: 2 }, [say, slow]],
  ]) {
    expect(await messagesIn(page, query), JSON.stringify(query)).toEqual(expected);
  }
  const found = await page.evaluate(() => Array.fromAsync(store.readRecords({ text: /^\d00$/g })));
  expect(found).toMatchObject([{ level: 'WARN', logger: 'shopping', data: { ms: 900 } }]);
});

test('a wrong query is refused by name', async () => {
  const page = await scene.open();
  for (const [query, message] of [
    [{ sesion: 'x' }, /one of session, level.*got "sesion"/],
    [{ level: 'loud' }, /level must be one of/],
    [{ from: 'step 1' }, /from must be a Date/],
    [{ text: 5 }, /text must be a string or a RegExp/],
    [{ limit: -1 }, /limit must be a whole number/],
    ['error', /the query must be an object/],
  ]) {
    await expect(recordsIn(page, query)).rejects.toThrow(message);
  }
  await expect(page.evaluate(() => store.tail({}))).rejects.toThrow('listener must be a function');
});

test('sessions count each record once, in however many files it is', async () => {
  const [both, one, twice] = [await openTab(), await openTab(), await scene.open()];
  await logAll(both, numbered('a', 30));
  await one.evaluate(() => (window.log.info('b'), logspool.flush()));
  await twice.evaluate(() => {
    const appenders = [logspool.rollingFile({ file: 'twice.log' })];
    logspool.configure({ root: { appenders }, loggers: { shop: { appenders } } });
    logspool.getLogger('shop').info('c');
  });
  const sessions = await twice.evaluate(() => store.listSessions());
  expect(sessions.map(({ count }) => count)).toEqual([30, 1, 1]);
  for (const { id, start, end, count } of sessions) {
    const records = await recordsIn(one, { session: id });
    expect([records.length, records[0].time, records.at(-1).time]).toEqual([count, start, end]);
  }
});

test('a long read lets other tasks run', async () => {
  const page = await openTab({ maxFileSize: '20MB' });
  const { count, longestRun } = await page.evaluate(async () => {
    for (let n = 0; n < 30_000; n++) window.log.warn(`record ${n}`);
    let [count, run, longestRun] = [0, 0, 0];
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => port2.postMessage((run = 0));
    port2.postMessage(0);
    for await (const record of store.readRecords()) {
      if (record.message === `record ${count}`) count++;
      longestRun = Math.max(longestRun, ++run);
    }
    port1.close();
    return { count, longestRun };
  });
  expect(count).toBe(30_000);
  expect(longestRun).toBeLessThan(5000);
});

describe('tail', () => {
  test('begins exactly at the call, and ends at the stop', async () => {
    const page = await openTab();
    await page.evaluate(() => {
      window.log.info('before');
      window.stopTail = window.follow();
      window.log.info('after');
    });
    await expect.poll(() => tailedIn(page)).toEqual(['after']);
    await page.evaluate(async () => {
      window.stopTail();
      // Once a second tail has had two looks, the first would have had one.
      await new Promise((resolve) => {
        store.tail(([{ message }]) => (message === 'last' ? resolve() : window.log.info('last')));
        window.log.info('stopped');
      });
    });
    expect(await tailedIn(page)).toEqual(['after']);
  });

  test('follows two tabs through rollovers, with no gap or repeat', async () => {
    const options = { maxFileSize: '4KB', maxBackups: 500 };
    const [first, second] = [await openTab(options), await openTab(options)];
    const [a, b] = [numbered('a', 600), numbered('b', 600)];
    await logAll(first, a.slice(0, 100));
    await second.evaluate(() => void window.follow({ fromStart: true }));
    for (let at = 0; at < 600; at += 20) {
      await Promise.all([
        logAll(first, a.slice(at + 100, at + 120)),
        logAll(second, b.slice(at, at + 20)),
      ]);
    }
    await expect.poll(async () => (await tailedIn(second)).length).toBe(1200);
    const tailed = await tailedIn(second);
    expect(tailed.filter((message) => message[0] === 'a')).toEqual(a);
    expect(tailed.filter((message) => message[0] === 'b')).toEqual(b);
  });

  test("works before the configuration, and doesn't keep flushing the app's appenders", async () => {
    const page = await scene.open();
    const flushes = await page.evaluate(async () => {
      let flushes = 0;
      let heard;
      store.tail(() => heard());
      const batching = { append() {}, flush: () => void flushes++ };
      logspool.configure({ root: { appenders: [logspool.rollingFile(), batching] } });
      for (let n = 0; n < 4; n++) {
        logspool.getLogger().info('one more look');
        await new Promise((resolve) => (heard = resolve));
      }
      return flushes;
    });
    expect(flushes).toBeLessThan(2);
  });

  test('filters, and outlives a listener that throws and a cleared store', async () => {
    const page = await openTab();
    await page.evaluate(() => {
      const listener = (records) => {
        window.tailed.push(...records);
        throw new Error('listener');
      };
      store.tail(listener, { level: 'warn', text: 'keep' });
      window.log.info('keep, but too low');
    });
    await logAll(page, ['keep 1', 'other']);
    await expect.poll(() => tailedIn(page)).toEqual(['keep 1']);
    await page.evaluate(() => store.clear());
    await logAll(page, ['keep 2']);
    await expect.poll(() => tailedIn(page)).toEqual(['keep 1', 'keep 2']);
  });
});
