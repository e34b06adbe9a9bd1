// What erasing and retention do to the files, and to the destinations that follow them.
import { readdirSync, readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fileDestination, mailDestination } from '../../dist/collector/index.js';
import { patternLayout } from '../../dist/index.js';
import {
  asSent,
  healthOf,
  ids,
  mountCollector,
  record,
  recordFiles,
  records,
  startCollect,
  stored,
  tempFolder,
  TOKEN,
} from '../support/collector.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { startSmtp } from '../support/smtp.mjs';

const DAY_MS = 86_400_000;
const LEAVER = { session: 's2', mdc: { user: 'leaver' } };

/** Every third one is the leaver's. */
const mixed = (start, end) =>
  records(start, end).map((each, index) => (index % 3 ? each : { ...each, ...LEAVER }));
const othersOf = (list) => list.filter(({ mdc }) => !mdc);

const logsIn = (folder) => readdirSync(folder).filter((name) => !name.startsWith('.'));

function idsInLogs(folder) {
  const read = (name) => {
    const bytes = readFileSync(join(folder, name));
    return String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  };
  return ids(logsIn(folder).flatMap((name) => fromNdjson(read(name)))).sort();
}

const packedLog = (folder) =>
  fileDestination({
    file: join(folder, 'copy.log'),
    fileNamePattern: join(folder, 'copy.%i.log.gz'),
    maxFileSize: 1000,
  });

test.each([
  ['goes on', false],
  ['is restarted', true],
])(
  'a destination that is behind gets just the rest, once, if the collector %s',
  async (_, restarts) => {
    const got = [];
    let isDown = false;
    async function write(deliveries) {
      if (isDown) throw new Error('away');
      got.push(...deliveries.map(({ record }) => asSent(record)));
    }
    const options = {
      dir: tempFolder(),
      maxFileSize: 2000,
      destinations: [{ name: 'list', write }],
    };
    const collector = await mountCollector(options);
    const [early, late] = [mixed(0, 20), mixed(20, 60)];
    await collector.post(early);
    await expect.poll(() => got).toEqual(early);
    isDown = true;
    await collector.post(late);
    await expect.poll(async () => (await healthOf(collector)).destinations.list).toBe('down');
    await collector.erase({ user: 'leaver' });
    if (restarts) await collector.close();
    isDown = false;
    if (restarts) await mountCollector(options);
    await expect.poll(() => got).toEqual([...early, ...othersOf(late)]);
  },
);

test('a page that sends erased records again does not bring them back', async () => {
  const options = { dir: tempFolder(), maxFileSize: 500 };
  const sent = [...records(0, 10, LEAVER), ...mixed(10, 20)];
  const first = await mountCollector(options);
  await first.post(sent);
  await first.erase({ user: 'leaver' });
  expect((await first.post(sent)).body.accepted).toBe(0);
  await first.close();
  expect((await (await mountCollector(options)).post(sent)).body.accepted).toBe(0);
  expect(stored(options.dir)).toEqual(othersOf(sent));
});

test('a kill in the middle leaves every file whole, and the next start finishes the work', async () => {
  const dir = tempFolder();
  const flags = ['--dir', dir, '--max-file-size', '10KB', '--read-token', TOKEN];
  const collect = await startCollect(flags);
  const sent = mixed(0, 3000);
  await collect.post(sent);
  const body = JSON.stringify({ user: 'leaver' });
  collect.get('/api/erase', { method: 'POST', body }).catch(() => {});
  const [firstFile] = recordFiles(dir);
  await expect.poll(() => readFileSync(firstFile, 'utf8'), { interval: 1 }).not.toContain('leaver');
  await collect.stop('SIGKILL');
  expect(othersOf(stored(dir))).toEqual(othersOf(sent));

  const { post } = await startCollect(flags);
  await expect.poll(() => stored(dir).length).toBe(othersOf(sent).length);
  expect((await post(othersOf(sent))).body.accepted).toBe(0);
  expect(stored(dir)).toEqual(othersOf(sent));
});

test("a file destination's archives lose the records too, and what is out of reach is named", async () => {
  const [dir, copies] = [tempFolder(), tempFolder()];
  const layout = patternLayout('%m%n');
  const text = fileDestination({ name: 'text', file: join(tempFolder(), 'text.log'), layout });
  const former = { name: 'former', write: async () => {} };
  const sent = mixed(0, 30);
  const first = await mountCollector({
    dir,
    maxFileSize: 2000,
    destinations: [packedLog(copies), former],
  });
  await first.post(sent);
  await first.close();
  const [oldest] = recordFiles(dir);
  renameSync(oldest, `${oldest}.gz`);
  writeFileSync(join(copies, '.copy.log.shortened'), 'left by a kill');

  const { erase } = await mountCollector({ dir, destinations: [packedLog(copies), text] });
  const { removed, unreached } = await erase({ user: 'leaver' });
  expect(removed).toContainEqual({ place: 'file', count: 10, unit: 'records' });
  expect(idsInLogs(copies)).toEqual(ids(othersOf(sent)).sort());
  expect(readdirSync(copies)).not.toContain('.copy.log.shortened');
  expect(unreached.map(({ place }) => place)).toEqual([
    'text',
    'former',
    `${basename(oldest)}.gz`,
    "users' devices",
  ]);
});

test('a mail that has not gone yet loses the records', async () => {
  let isBroken = true;
  const server = await startSmtp({ refuse: () => isBroken && 451 });
  const mail = mailDestination({ url: server.url, from: 'a@example.org', to: 'b@example.org' });
  const collector = await mountCollector({ destinations: [mail] });
  const level = 'ERROR';
  await collector.post([record(0, LEAVER), record(1, { level }), record(2, { level, ...LEAVER })]);
  await expect.poll(async () => (await healthOf(collector)).destinations.mail).toBe('down');
  await collector.erase({ user: 'leaver' });
  isBroken = false;
  await expect
    .poll(() => server.mails.map(({ text }) => text.match(/record \d/g)))
    .toEqual([['record 1']]);
});

test('maxAgeDays cuts old records from NDJSON logs, and deletes old logs of text', async () => {
  const [dir, copies, texts] = [tempFolder(), tempFolder(), tempFolder()];
  const layout = patternLayout('%m%n');
  const destinations = () => [
    packedLog(copies),
    fileDestination({ name: 'text', file: join(texts, 'text.log'), layout, maxFileSize: 150 }),
  ];
  const daysAgo = (days) => new Date(Date.now() - days * DAY_MS);
  const sent = records(0, 20).map((each, index) => ({
    ...each,
    time: daysAgo(index % 2 ? 19 : 21),
  }));
  const first = await mountCollector({ dir, destinations: destinations() });
  await first.post(sent);
  await first.close();
  utimesSync(join(texts, 'text.log.1'), daysAgo(21), daysAgo(21));

  await mountCollector({ dir, destinations: destinations(), maxAgeDays: 20 });
  await expect.poll(() => logsIn(texts)).toEqual(['text.log']);
  const young = ids(sent.filter((_, index) => index % 2));
  expect(ids(stored(dir))).toEqual(young);
  expect(idsInLogs(copies)).toEqual(young.sort());
});
