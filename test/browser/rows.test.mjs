import { expect, test } from 'vitest';
import { burst, configurePage, flush, numbered, storedMessages } from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

const valuesIn = (page, name) =>
  page.evaluate(async (name) => {
    const result = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open('logspool'));
    const values = await result(database.transaction(name).objectStore(name).getAll());
    return values.map((value) => Object.keys(value));
  }, name);

const trickle = (page, count, from) =>
  page.evaluate(
    async (count, from) => {
      for (let n = from; n < from + count; n++) {
        logspool.getLogger().info(`record ${n}`);
        await logspool.flush();
      }
    },
    count,
    from,
  );

test('a burst makes few rows, and the rows of a trickle are merged', async () => {
  const page = await scene.open();
  await configurePage(page, { ship: { url: '/logs', interval: 20 } });
  await trickle(page, 30, 0);
  await burst(page, 5000, 'record', 30);
  await trickle(page, 1200, 5030);
  await flush(page, { ship: true });
  expect((await valuesIn(page, 'rows')).length).toBeLessThan(70);
  expect((await valuesIn(page, 'revisions')).length).toBeLessThan(1030);
  expect(await storedMessages(page)).toEqual(numbered(6230));
  expect(scene.site.received.map(({ message }) => message)).toEqual(numbered(6230));
});

test('a tab that has missed more commits than are remembered still sees that it is behind', async () => {
  const [sleeper, busy] = [await scene.open(), await scene.open()];
  // Without a signal from the busy tab, the other one keeps its catalog as it was.
  await configurePage(sleeper);
  await configurePage(busy);
  await trickle(busy, 1100, 0);
  await trickle(sleeper, 1, 1100);
  expect(await storedMessages(busy)).toEqual(numbered(1101));
});

test('an archive named .gz is stored compressed, and read and shipped unpacked', async () => {
  scene.site.answer = (response) => response.writeHead(503).end();
  const page = await scene.open();
  await page.evaluate(() => {
    const appender = logspool.rollingFile({ datePattern: "'.'yyyy'.gz'", ship: { url: '/logs' } });
    logspool.configure({ root: { appenders: [appender] } });
    for (let n = 0; n < 10_000; n++) logspool.getLogger().info(`record ${n}`);
    appender.rollover();
    return logspool.flush();
  });
  await expect
    .poll(async () => new Set((await valuesIn(page, 'rows')).map(String)))
    .toEqual(new Set(['start,gzippedChunk']));
  expect(await storedMessages(page)).toEqual(numbered(10_000));
  scene.site.answer = undefined;
  await flush(page, { ship: true });
  expect(scene.site.received).toHaveLength(10_000);
});
