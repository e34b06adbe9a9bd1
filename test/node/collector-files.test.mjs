import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fileDestination } from '../../dist/collector/index.js';
import { patternLayout } from '../../dist/index.js';
import {
  asSent,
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
import { fromNdjson, ndjson } from '../support/ndjson.mjs';

test('any mix of repeats, gaps, order, rolls and restarts leaves each record once', async () => {
  const id = fc.oneof(
    {
      weight: 5,
      arbitrary: fc
        .tuple(fc.constantFrom('a', 'b', 'a:1'), fc.nat(70))
        .map((parts) => parts.join(':')),
    },
    fc.constantFrom(
      'a',
      'a.',
      'a:',
      'a:01',
      ':0',
      '__proto__',
      'a:999999999999999',
      'a:9007199254740993',
      'a:9007199254740992',
    ),
  );
  const batch = fc.array(id, { minLength: 1, maxLength: 25, size: 'max' });
  const lives = fc.array(fc.array(batch, { minLength: 1, maxLength: 4 }), {
    minLength: 1,
    maxLength: 4,
  });
  await fc.assert(
    fc.asyncProperty(lives, fc.integer({ min: 500, max: 5000 }), async (lives, maxFileSize) => {
      const dir = tempFolder();
      const toRecord = (id) => record(0, { id, session: `é${id.length % 3}` });
      let accepted = 0;
      for (const batches of lives) {
        const { post, close } = await mountCollector({ dir, maxFileSize });
        for (const { body } of await Promise.all(batches.map((list) => post(list.map(toRecord)))))
          accepted += body.accepted;
        await close();
      }
      const expected = [...new Set(lives.flat(2))].sort();
      expect(ids(stored(dir)).sort()).toEqual(expected);
      expect(accepted).toBe(expected.length);

      const { get, close } = await mountCollector({ dir, maxFileSize });
      let total = 0;
      for (const { id, count } of await (await get('/api/sessions')).json()) {
        const read = fromNdjson(await (await get(`/api/records?session=${id}`)).text());
        const held = stored(dir).filter(({ session }) => session === id);
        expect(new Set(read.map(asSent))).toEqual(new Set(held));
        expect(count).toBe(read.length);
        total += count;
      }
      expect(total).toBe(expected.length);
      await close();
    }),
    { seed: 1, numRuns: 12 },
  );
});

test('kill -9 under load loses nothing that was acknowledged, and repeats nothing', async () => {
  const dir = tempFolder();
  const batches = Array.from({ length: 120 }, (_, index) =>
    records(index * 100, index * 100 + 150),
  );
  const waiting = new Set(batches);
  for (const answersBeforeKill of [5, 20, 1, 30, Infinity]) {
    const collect = await startCollect(['--dir', dir, '--max-file-size', '100KB']);
    const queue = [...waiting];
    let answers = 0;
    const send = async () => {
      for (let batch; (batch = queue.shift());) {
        if ((await collect.post(batch)).status === 200) waiting.delete(batch);
        if (++answers === answersBeforeKill) collect.child.kill('SIGKILL');
      }
    };
    await Promise.allSettled([send(), send(), send(), send()]);
    await collect.stop('SIGKILL');
  }
  expect(waiting.size).toBe(0);
  expect(ids(stored(dir)).sort()).toEqual(ids(records(0, 12_050)).sort());
});

test.each([
  ['the open file', '1MB'],
  ['a finished file', 1],
])('a torn last line of %s is cut off, and its record can come again', async (_, maxFileSize) => {
  const first = await mountCollector({ maxFileSize });
  const { dir } = first;
  const long = record(2, { message: 'x'.repeat(200_000) });
  await first.post(records(0, 2));
  await first.close();
  appendFileSync(recordFiles(dir).at(-1), JSON.stringify(long).slice(0, -9));
  const { post } = await mountCollector({ dir, maxFileSize });
  expect(stored(dir)).toEqual(records(0, 2));
  await post([record(1), long]);
  expect(stored(dir)).toEqual([...records(0, 2), long]);
});

test('lost or damaged indexes are made again from the files', async () => {
  const first = await mountCollector({ maxFileSize: '2KB' });
  await first.post(records(0, 100));
  await first.close();
  const index = join(first.dir, '.logspool/index');
  readdirSync(index).forEach((name, at) => {
    const path = join(index, name);
    if (at % 3 === 0) rmSync(path);
    else truncateSync(path, at % 3 === 1 ? 5 : statSync(path).size - 1);
  });
  const { post } = await mountCollector({ dir: first.dir, maxFileSize: '2KB' });
  expect((await post(records(0, 101))).body).toMatchObject({ accepted: 1, repeated: 100 });
});

test('the memory for repeats is bounded: the oldest files fall out of it', async () => {
  const { post } = await mountCollector({ maxFileSize: 1, repeatMemory: 8 });
  const [a, b, c] = ['a:1', 'b:1', 'c:1'].map((id) => record(1, { id }));
  await post([a, b, c]);
  expect((await post([b, c])).body.repeated).toBe(2);
  expect((await post([a])).body.accepted).toBe(1);
});

// A limit on file size fails a write halfway, as a full disk does, and needs no root.
test.skipIf(process.platform === 'win32')(
  'a write that fails gives 503 and leaves no part behind (needs sh)',
  async () => {
    const dir = tempFolder();
    const collect = await startCollect(['--dir', dir], {
      wrapper: ['sh', '-c', 'ulimit -f 64 && exec "$@"', 'sh'],
    });
    await collect.post(records(0, 10));
    const { status, headers } = await collect.post(records(10, 2000));
    expect([status, headers.get('retry-after')]).toEqual([503, '5']);
    expect(stored(dir)).toEqual(records(0, 10));
    expect((await collect.get('/health')).status).toBe(503);
    await expect.poll(() => collect.stderr).toContain('EFBIG');

    expect((await collect.post(records(10, 20))).body.accepted).toBe(10);
    expect(stored(dir)).toEqual(records(0, 20));
    expect((await collect.get('/health')).status).toBe(200);
  },
);

test("files end by size, and by the collector's day whatever the records' times", async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date(2030, 4, 1, 23, 59) });
  onTestFinished(() => vi.useRealTimers());
  const { post, dir } = await mountCollector({ maxFileSize: ndjson(records(0, 3)).length });
  await post(records(0, 4));
  vi.setSystemTime(new Date(2030, 4, 2, 0, 1));
  await post([record(4)]);
  expect(recordFiles(dir)).toEqual(
    ['000001.2030-05-01', '000002.2030-05-01', '000003.2030-05-02'].map((name) =>
      join(dir, `records.${name}.ndjson`),
    ),
  );
  expect(stored(dir)).toEqual(records(0, 5));
});

test('maxBackups deletes the oldest files, and says so', async () => {
  const { post, dir, reports } = await mountCollector({ maxFileSize: 1, maxBackups: 2 });
  await post(records(0, 5));
  expect(stored(dir)).toEqual(records(2, 5));
  expect(reports).toEqual(
    [1, 2].map((number) => expect.stringContaining(`deleted records.00000${number}`)),
  );
});

test('when the open file is deleted, later records go to a new one', async () => {
  const { post, dir } = await mountCollector();
  await post([record(1)]);
  rmSync(recordFiles(dir)[0]);
  await post([record(2)]);
  expect(stored(dir)).toEqual([record(2)]);
});

test('a folder that is in use, or from a later release, is refused', async () => {
  const { dir, close } = await mountCollector();
  await expect(mountCollector({ dir })).rejects.toThrow(/another collector/);
  await expect(startCollect(['--dir', dir])).rejects.toThrow(/another collector/);
  await close();
  writeFileSync(join(dir, '.logspool/format.json'), '{"format":2}');
  await expect(mountCollector({ dir })).rejects.toThrow(/format 2/);
});

test('a folder from logspool 0.1 knows its repeats, takes more, and keeps every byte', async () => {
  const dir = tempFolder();
  cpSync(new URL('../fixtures/formats/0.1.0/collector', import.meta.url), dir, { recursive: true });
  const contents = () => recordFiles(dir).map((path) => readFileSync(path, 'utf8'));
  const [held, before] = [stored(dir), contents().join('')];
  const { post } = await mountCollector({ dir });
  const { body } = await post([...held, record(1)]);
  expect(body).toMatchObject({ accepted: 1, repeated: held.length });
  const after = contents().join('');
  expect(after.slice(0, before.length)).toBe(before);
  expect(fromNdjson(after.slice(before.length)).map(asSent)).toEqual([record(1)]);
});

test('the release and the browser reach the files and every kind of layout', async () => {
  const [json, text] = [join(tempFolder(), 'json.log'), join(tempFolder(), 'text.log')];
  const layout = patternLayout('%app{name} %app{version} in %browser%n');
  const { post, dir, close } = await mountCollector({
    destinations: [
      fileDestination({ file: json }),
      fileDestination({ name: 'text', file: text, layout }),
    ],
  });
  const sent = record(1, { app: { name: 'shop', version: '1.2.0' } });
  await post([sent], { 'user-agent': 'Mozilla/5.0 (X11; Linux; rv:140.0) Firefox/140.0' });
  await close();
  const expected = [{ ...sent, browser: 'Firefox 140 on Linux' }];
  expect([stored(dir), fromNdjson(readFileSync(json, 'utf8')).map(asSent)]).toEqual([
    expected,
    expected,
  ]);
  expect(readFileSync(text, 'utf8')).toBe('shop 1.2.0 in Firefox 140 on Linux\n');
});

test('SIGTERM lets a request under way finish, and ends live tails', async () => {
  const dir = tempFolder();
  const collect = await startCollect(['--dir', dir, '--read-token', TOKEN]);
  const tail = (await collect.get('/api/tail')).text();
  const slow = request(`${collect.url}/logs`, { method: 'POST' });
  slow.write(ndjson([record(1)]));
  await expect.poll(() => collect.metric('logspool_pending_bytes')).toBeGreaterThan(0);
  const exited = collect.stop();
  await expect
    .poll(() =>
      collect.get('/health').then(
        ({ ok }) => ok,
        () => false,
      ),
    )
    .toBe(false);
  const [response] = await once(slow.end(ndjson([record(2)])), 'response');
  expect([response.statusCode, await exited]).toEqual([200, 0]);
  expect(stored(dir)).toEqual(records(1, 3));
  expect(fromNdjson(await tail).map(asSent)).toEqual(records(1, 3));
});
