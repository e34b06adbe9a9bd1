import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gzipNow } from '../../src/channel/exit/gzip-now.ts';
import { ChunkBuilder, entriesOf } from '../../src/record/chunk.ts';
import { unpackSource } from '../../src/record/source.ts';
import { createRedactor } from '../../src/values/redactor.ts';
import { MAX_VALUE_CHARS, serialise } from '../../src/values/serialise.ts';
import { jsonLayout } from '../../src/layouts/json-layout.ts';

const SEEDED = { seed: 20_261_221, numRuns: 300 };
const anyText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.array(fc.nat(0xffff)).map((units) => String.fromCharCode(...units)),
);

test('JSON values come out as JSON.stringify writes them', () => {
  const redactor = createRedactor(false);
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 6, stringUnit: 'binary' }), (value) => {
      expect(serialise(value, redactor).json).toBe(JSON.stringify(value));
    }),
    SEEDED,
  );
});

test('any value gives JSON, with no secret in it', () => {
  const redactor = createRedactor();
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
    withBoxedValues: true,
    withNullPrototype: true,
  });
  const wrappers = [
    (inner) => [inner],
    (inner) => ({ inner }),
    (inner) => new Set([inner]),
    (inner) => new Map([[inner, inner]]),
    (cause) => new Error('', { cause }),
    (inner) => ({ toJSON: () => inner }),
  ];
  fc.assert(
    fc.property(
      anything,
      fc.array(fc.constantFrom(...wrappers), { maxLength: 6 }),
      fc.mixedCase(fc.constantFrom('password', 'x-api-key', 'accessToken', 'set-cookie')),
      (value, wraps, key) => {
        const secret = wraps.reduce((inner, wrap) => wrap(inner), { [key]: 'hunter2' });
        const { json, masked } = serialise([secret, value], redactor);
        expect(JSON.parse(json)).toHaveLength(2);
        expect([json.includes('hunter2'), masked]).toEqual([false, true]);
      },
    ),
    SEEDED,
  );
});

test('however wide and deep a value is, its JSON is bounded', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 40 }),
      fc.integer({ min: 1, max: 3000 }),
      fc.constantFrom('', 'x'.repeat(5000), '\0'.repeat(5000), 1e-300, undefined),
      (depth, breadth, leaf) => {
        let value = leaf;
        for (let level = 0; level < depth; level++) value = Array(breadth).fill(value);
        const { json } = serialise(value, createRedactor());
        expect(JSON.parse(json)).toBeInstanceOf(Array);
        expect(json.length).toBeLessThan(MAX_VALUE_CHARS * 1.1);
      },
    ),
    { ...SEEDED, numRuns: 40 },
  );
});

test('maps that have each other as keys are cut short', () => {
  const maps = Array.from({ length: 20 }, () => new Map());
  for (const map of maps) for (const key of maps) map.set(key, 1);
  expect(serialise(maps[0], createRedactor()).cut).toBe(true);
});

test('a JSON line is one well-formed line that holds its event', () => {
  const layout = jsonLayout();
  fc.assert(
    fc.property(
      fc.integer({ min: -1e13, max: 1e13 }),
      anyText,
      anyText,
      anyText,
      (time, name, logger, message) => {
        const line = layout({
          writer: 'w',
          sequence: 1,
          session: 's',
          time,
          level: { name },
          logger,
          message,
        });
        const builder = new ChunkBuilder();
        builder.add(
          unpackSource(['w', 's', logger, name, 0, true]),
          1,
          time,
          layout.brief({ message }),
        );
        expect(entriesOf(builder.build())[0].text).toBe(line);
        expect([line.indexOf('\n'), line.isWellFormed()]).toEqual([line.length - 1, true]);
        expect(JSON.parse(line)).toEqual({
          id: 'w:1',
          time: new Date(time).toISOString(),
          level: name,
          logger,
          message,
          session: 's',
        });
      },
    ),
    SEEDED,
  );
});

test('a chunk gives back its entries, also after a time as JSON', () => {
  const source = fc.constantFrom(
    undefined,
    unpackSource(['w', 's', 'a', 'INFO', 20000, false]),
    unpackSource(['v', 't', 'b', 'WARN', 30000, false, '{"version":"1.2.0"}']),
  );
  const entry = fc.record({ source, sequence: fc.nat(), time: fc.nat(), text: anyText });
  fc.assert(
    fc.property(fc.array(entry), (entries) => {
      const builder = new ChunkBuilder();
      for (const { source, sequence, time, text } of entries)
        builder.add(source, sequence, time, text);
      expect(entriesOf(JSON.parse(JSON.stringify(builder.build())))).toMatchObject(entries);
    }),
    SEEDED,
  );
});

test("zlib unpacks whatever the page's own gzip packs", () => {
  const run = fc.tuple(fc.uint8Array({ maxLength: 60, size: 'max' }), fc.nat(400));
  fc.assert(
    fc.property(fc.array(run), (runs) => {
      const once = runs.flatMap(([bytes, times]) => Array(times).fill(bytes));
      const input = Buffer.concat([...once, ...once]);
      expect(gunzipSync(gzipNow(input)).equals(input)).toBe(true);
    }),
    { ...SEEDED, numRuns: 100 },
  );
});
