// A record carries `app` as of its call, whichever release ships it.
import { expect, test } from 'vitest';
import { dumpDatabase } from '../support/database-dump.mjs';
import { burst, configurePage, flush, storedRecords } from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { logOne, NEVER_MS, openShipping } from '../support/shipping.mjs';

const scene = useScene();
const release = (version) => ({ app: { name: 'shop', version } });
const versionsOf = (records) => records.map(({ message, app }) => [message, app?.version]);

/** Three releases, of which the first names no app and only the last ships. */
async function deployTwice(format) {
  const page = await scene.open();
  await configurePage(page);
  await logOne(page, 'info', 'unnamed');
  await configurePage(page, {}, release('1.0.0'));
  await logOne(page, 'info', 'before');
  await page.reload();
  await configurePage(page, { ship: { url: '/logs', format } }, release('2.0.0'));
  await logOne(page, 'info', 'after');
  await flush(page, { ship: true });
  return page;
}

const EXPECTED = [
  ['unnamed', undefined],
  ['before', '1.0.0'],
  ['after', '2.0.0'],
];

test('on the wire, in the file and from readRecords', async () => {
  const page = await deployTwice('ndjson');
  const read = await page.evaluate(() => Array.fromAsync(store.readRecords()));
  for (const records of [scene.site.received, await storedRecords(page), read]) {
    expect(versionsOf(records)).toEqual(EXPECTED);
  }
});

test("as OTLP's resource", async () => {
  await deployTwice('otlp');
  const sent = scene.site.received
    .flatMap(({ resourceLogs }) => resourceLogs)
    .flatMap(({ resource, scopeLogs }) => {
      const version = resource.attributes.find(({ key }) => key === 'service.version');
      const records = scopeLogs.flatMap(({ logRecords }) => logRecords);
      return records.map(({ body }) => [body.stringValue, version?.value.stringValue]);
    });
  expect(sent).toEqual(EXPECTED);
});

test('from a text file, and in the request of a closing page', async () => {
  const page = await scene.open();
  await page.evaluate(
    (configuration, interval) => {
      const layout = logspool.patternLayout('%m%n');
      const appenders = [logspool.rollingFile({ layout, ship: { url: '/logs', interval } })];
      logspool.configure({ root: { appenders }, ...configuration });
    },
    release('1.0.0'),
    NEVER_MS,
  );
  await logOne(page, 'info', 'by the worker');
  await flush(page, { ship: true });
  await logOne(page, 'info', 'at the close');
  await page.close();
  await expect
    .poll(() => versionsOf(scene.site.received))
    .toEqual([
      ['by the worker', '1.0.0'],
      ['at the close', '1.0.0'],
    ]);
});

test('the database holds it once for many records', async () => {
  const page = await openShipping(scene, {}, release('1.0.0-cafe'));
  await burst(page, 1000);
  await flush(page);
  const copies = JSON.stringify(await dumpDatabase(page, 'logspool')).match(/1\.0\.0-cafe/g);
  expect(copies.length).toBeLessThan(40);
});
