import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { appenderProperties, withPattern } from '../support/collector-log4j.mjs';
import {
  asSent,
  mountCollector,
  record,
  startCollect,
  stored,
  tempFolder,
  TOKEN,
} from '../support/collector.mjs';
import { fromNdjson, ndjson } from '../support/ndjson.mjs';

const SMALL_HEAP = { env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=256' } };

const withData = (sequence, json) =>
  ndjson([record(sequence, { data: 0 })]).replace(':0}', `:${json}}`);
const emptyObjects = (count) => `[${'{},'.repeat(count - 1)}{}]`;

test('a record past the limits is refused by name, and a small heap outlasts it', async () => {
  const dir = tempFolder();
  const collect = await startCollect(['--dir', dir], SMALL_HEAP);
  for (const [json, problem] of [
    [emptyObjects(5_400_000), /over the limit of 4194304 bytes/],
    [emptyObjects(1_000_000), /more than 400000 values/],
    [`"${'é'.repeat(2_100_000)}"`, /over the limit/],
  ]) {
    const { body } = await collect.post(
      gzipSync(withData(1, json) + ndjson([record(2)]), { level: 1 }),
    );
    expect(body).toMatchObject({ invalid: 1, problem: expect.stringMatching(problem) });
  }
  expect(stored(dir)).toEqual([record(2)]);
});

test('a small heap outlasts a flood of records that are just within the limits', async () => {
  const copies = tempFolder();
  const config = join(copies, 'log4j.properties');
  const names = ['a', 'b', 'c'];
  const appenders = names.map((name) =>
    appenderProperties(name, 'FileAppender', { File: join(copies, name), ...withPattern('%m%n') }),
  );
  writeFileSync(config, `log4j.rootLogger=INFO, ${names}\n${appenders.join('')}`);
  const collect = await startCollect(['--dir', tempFolder(), '--config', config], SMALL_HEAP);
  const bodyOf = (batch) =>
    [0, 1, 2].map((index) => withData(batch * 3 + index, emptyObjects(199_000))).join('');
  const answers = await Promise.all([0, 1, 2].map((batch) => collect.post(bodyOf(batch))));
  expect(answers.map(({ body }) => body.accepted)).toEqual([3, 3, 3]);
  for (const name of names) {
    await expect.poll(() => readFileSync(join(copies, name), 'utf8').match(/\n/g)).toHaveLength(9);
  }
});

test('commas and brackets within text are no values', async () => {
  const { post, dir } = await mountCollector();
  const sent = [record(1, { message: '\\"[{,'.repeat(300_000) })];
  await post(sent);
  expect(stored(dir)).toEqual(sent);
});

test('a folder that holds such a line opens, and the record is passed on without its bulk', async () => {
  const dir = tempFolder();
  const file = join(tempFolder(), 'copy.log');
  const flags = ['--dir', dir, '--file', file, '--read-token', TOKEN];
  await (await startCollect(flags)).stop();
  const lines = ndjson([record(0)]) + withData(1, emptyObjects(5_400_000)) + ndjson([record(2)]);
  writeFileSync(join(dir, 'records.000001.2026-01-05.ndjson'), lines);

  const collect = await startCollect(flags, SMALL_HEAP);
  expect((await collect.post([record(1), record(3)])).body).toMatchObject({
    accepted: 1,
    repeated: 1,
  });
  expect(await (await collect.get('/api/sessions')).json()).toMatchObject([{ count: 4 }]);
  expect(await collect.stop()).toBe(0);
  expect(fromNdjson(readFileSync(file, 'utf8')).map(asSent)).toEqual([
    record(0),
    record(1, { data: '[too large]' }),
    record(2),
    record(3),
  ]);
});
