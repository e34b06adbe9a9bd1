import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ChunkBuilder } from '../../src/record/chunk.ts';
import { unpackSource } from '../../src/record/source.ts';
import { select } from '../../src/store/query.ts';
import { scanStore, toRecords } from '../../src/store/scan.ts';
import { createEngine } from '../../src/worker/engine.ts';

const LEVELS = { DEBUG: 10000, INFO: 20000, ERROR: 40000 };
/** A few of these fill a read, so that small cases take several. */
const PADDING = 'x'.repeat(90_000);

const calls = (clockSteps) =>
  fc.array(
    fc.record({
      writer: fc.constantFrom('a', 'b', 'c'),
      clockStep: clockSteps,
      level: fc.constantFrom(...Object.keys(LEVELS)),
      logger: fc.constantFrom('shop', 'shop.cart', 'shopping'),
      logs: fc.constantFrom(['json'], ['json'], ['json', 'json'], ['text', 'json'], ['text']),
      isLong: fc.boolean(),
      endsBatch: fc.boolean(),
    }),
    { maxLength: 40, size: 'max' },
  );

const queries = fc.record(
  {
    session: fc.constantFrom('session-a', 'session-b'),
    level: fc.constantFrom('info', 'ERROR'),
    logger: fc.constantFrom('shop', 'shop.cart'),
    from: fc.integer({ min: 1000, max: 1030 }),
    to: fc.integer({ min: 1020, max: 1100 }),
    file: fc.constant('json'),
  },
  { requiredKeys: [] },
);

/** Stores the calls as tabs would: each commits its own batches, some of them late. */
async function storeOf(logged) {
  const engine = createEngine(async () => {});
  const waiting = { a: [], b: [], c: [] };
  let number = 0;
  async function commit(writer) {
    const builders = { json: new ChunkBuilder(), text: new ChunkBuilder() };
    for (const { id, sequence, time, level, logger, logs, isLong } of waiting[writer].splice(0)) {
      for (const log of logs) {
        const source = [writer, `session-${writer}`, logger, level, LEVELS[level], log === 'json'];
        const line = JSON.stringify({ id, data: 'kept', padding: isLong ? PADDING : '' });
        builders[log].add(
          unpackSource(source),
          sequence,
          time,
          log === 'json' ? `${line}\n` : 'a line\n',
        );
      }
    }
    const parts = Object.entries(builders)
      .map(([file, builder]) => ({
        log: { rules: { file, maxFileSize: 300_000 } },
        time: 0,
        chunk: builder.build(),
      }))
      .filter(({ chunk }) => chunk.text);
    await engine.append({ format: 1, writer, number: ++number, confirmed: 0, parts });
  }
  for (const call of logged) {
    waiting[call.writer].push(call);
    if (call.endsBatch) await commit(call.writer);
  }
  for (const writer of 'cba') await commit(writer);
  return engine;
}

async function read(given, query) {
  let time = 1000;
  const logged = given.map((call, index) => ({
    ...call,
    id: `${call.writer}:${index}`,
    sequence: index,
    time: (time += call.clockStep),
  }));
  const engine = await storeOf(logged);
  const selection = select(query);
  const records = [];
  for await (const batch of scanStore(engine, selection)) {
    records.push(...toRecords(batch, selection));
  }
  await engine.close();
  const { session, level = 'debug', logger, from = 0, to = Infinity, file } = query;
  const expected = logged.filter(
    (call) =>
      (!session || session === `session-${call.writer}`) &&
      LEVELS[call.level] >= LEVELS[level.toUpperCase()] &&
      (!logger || `${call.logger}.`.startsWith(`${logger}.`)) &&
      call.time >= from &&
      call.time <= to &&
      (!file || call.logs.includes(file)),
  );
  const got = records.map(({ id, data }) => ({ ...logged[id.split(':')[1]], data }));
  return { got, expected };
}

const idsOf = (list, writer) => list.filter((call) => call.writer === writer).map(({ id }) => id);

test('each matching record comes once, in order of call, with its fields if a file has them', () =>
  fc.assert(
    fc.asyncProperty(calls(fc.integer({ min: -20, max: 25 })), queries, async (given, query) => {
      const { got, expected } = await read(given, query);
      for (const writer of 'abc') expect(idsOf(got, writer)).toEqual(idsOf(expected, writer));
      for (const { logs, data } of got) expect(!!data).toBe(logs.includes('json'));
    }),
    { seed: 5, numRuns: 200 },
  ));

test('with a steady clock, tabs are merged by time however late they committed', () =>
  fc.assert(
    fc.asyncProperty(calls(fc.nat(3)), fc.constantFrom({}, { file: 'json' }), async (...args) => {
      const { got, expected } = await read(...args);
      expect(got.map(({ time }) => time)).toEqual(expected.map(({ time }) => time));
    }),
    { seed: 5, numRuns: 100 },
  ));

test("reading one session fetches no other session's rows", async () => {
  const call = { level: 'INFO', logger: 'shop', logs: ['json'], isLong: true, endsBatch: true };
  const engine = await storeOf(
    [...'aaaaaaaabbcccccccc'].map((writer, n) => ({ ...call, writer, sequence: n, time: n })),
  );
  const fetched = [];
  async function rows(...args) {
    const found = await engine.rows(...args);
    fetched.push(...found.map(({ chunk }) => chunk.sources[0][0]));
    return found;
  }
  let count = 0;
  for await (const batch of scanStore({ ...engine, rows }, select({ session: 'session-b' }))) {
    count += batch.length;
  }
  await engine.close();
  expect([count, fetched]).toEqual([2, ['b', 'b']]);
});
