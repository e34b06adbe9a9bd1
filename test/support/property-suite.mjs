// Any search agrees with a plain reading of the manual, row for row, on every back end.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ids } from './collector.mjs';
import { ndjson } from './ndjson.mjs';
import { apiOf, at } from './search-suite.mjs';

const COUNT = 300;
const LEVELS = { DEBUG: 1, INFO: 2, AUDIT: 2, WARN: 3, ERROR: 4 };
const pick = (...values) => fc.constantFrom(...values);

const fields = fc.record({
  session: fc.nat(25).map((number) => `s${number}`),
  level: pick(...Object.keys(LEVELS)),
  logger: pick('shop', 'shop.cart', 'shopping', 'Çay'),
  message: pick('paid', 'PAID "twice"', 'a/b', 'çay', 'x'.repeat(5000)),
  data: pick(undefined, { session: 's3' }),
  app: pick(
    undefined,
    { version: '1' },
    { name: 'shop', version: '2', environment: 'staging' },
    { name: 'shop' },
  ),
  mdc: pick(
    undefined,
    undefined,
    { user: 1 },
    { userId: '1', ab: 'x' },
    { user: 2, ab: 'y'.repeat(300) },
    { ab: 'x' },
  ),
});

/** They arrive out of the order of their times. */
const SENT = fc
  .sample(fields, { numRuns: COUNT, seed: 1 })
  .map((own, index) => at(((index * 7) % COUNT) * 20, own));
const BY_TIME = SENT.toSorted((a, b) => a.time.localeCompare(b.time));

const userOf = ({ mdc }) => (mdc?.user ?? mdc?.userId)?.toString();
const visitorsOf = (session) =>
  SENT.filter((it) => it.session === session).flatMap((it) => userOf(it) ?? []);
const peopleOf = (record) => (userOf(record) ? [userOf(record)] : visitorsOf(record.session));

const TESTS = {
  level: (record, level) => LEVELS[record.level] >= LEVELS[level],
  logger: ({ logger }, name) => logger === name || logger.startsWith(`${name}.`),
  text: ({ message }, text) => message.toLowerCase().includes(text.toLowerCase()),
  version: ({ app }, version) => app?.version === version,
  app: ({ app }, name) => app?.name === name,
  environment: ({ app }, environment) => app?.environment === environment,
  user: (record, user) => peopleOf(record).includes(user),
  'mdc.ab': ({ mdc }, value) => mdc?.ab === value,
  session: ({ session }, id) => session === id,
  from: ({ time }, from) => time >= from,
  to: ({ time }, to) => time <= to,
};

const time = pick(...BY_TIME.map((it) => it.time));
const choices = {
  level: pick('INFO', 'ERROR'),
  logger: pick('shop', 'shop.cart', 'Çay'),
  text: pick('paid', '"twice', 'a/b', 'ÇAY'),
  version: pick('1', '2'),
  app: pick('shop'),
  environment: pick('staging'),
  user: pick('1', '2'),
  'mdc.ab': pick('x', 'y'.repeat(300)),
  session: pick('s1', 's2'),
  from: time,
  to: time,
};
const filters = fc
  .tuple(fc.record(choices), fc.subarray(Object.keys(choices), { maxLength: 3 }))
  .map(([values, names]) => Object.fromEntries(names.map((name) => [name, values[name]])));

const distinct = (values) => [...new Set(values)];

function expectedKinds(matches) {
  const kindOf = ({ app, logger, message }) => JSON.stringify([app?.name, logger, message]);
  const errors = matches.filter(({ level }) => level === 'ERROR');
  return distinct(errors.map(kindOf)).map((kind) => {
    const own = errors.filter((record) => kindOf(record) === kind);
    const sessions = distinct(own.map(({ session }) => session)).length;
    return `${own.at(-1).id} ${own.length} ${own.length} ${sessions} ${distinct(own.flatMap(peopleOf)).length}`;
  });
}

export function propertySuite(start) {
  test(
    'any search, in pages of any size, agrees with testing every record',
    { timeout: 120_000 },
    async () => {
      const { writer, reader } = await start({ maxFileSize: '150KB' });
      // Other writers spell their JSON in other ways.
      const lines = ndjson(SENT.slice(150)).replaceAll('ç', '\\u00e7').replaceAll('/', '\\/');
      for (const body of [SENT.slice(0, 150), lines]) {
        await writer.post(body);
        await apiOf(reader).rows('sessions');
      }
      const api = apiOf(reader);

      async function agrees(filter, limit) {
        const passes = (record) =>
          Object.entries(filter).every(([name, value]) => TESTS[name](record, value));
        const matches = BY_TIME.filter(passes);
        const found = (route, more) => api.allPages(route, { ...filter, limit, ...more });
        expect(ids(await found('records', { limit: limit * 10 }))).toEqual(ids(matches));
        expect(ids(await found('records', { limit: limit * 10, order: 'newest' }))).toEqual(
          ids(matches).reverse(),
        );

        const described = BY_TIME.filter(
          (record) => !filter.user || TESTS.user(record, filter.user),
        );
        const sessions = distinct(described.map(({ session }) => session).reverse())
          .filter((id) => matches.some(({ session }) => session === id))
          .map((id) => ({ id, count: described.filter(({ session }) => session === id).length }));
        expect(await found('sessions')).toMatchObject(sessions);

        const kinds = await found('errors', { limit: limit * 3 });
        const sum = (counts) => counts.reduce((a, b) => a + b, 0);
        const toLine = (it) =>
          `${it.example.id} ${it.count} ${sum(it.trend.counts)} ${it.sessions} ${it.users}`;
        expect(kinds.map(toLine).sort()).toEqual(expectedKinds(matches).sort());
        expect(kinds).toEqual(
          kinds.toSorted((a, b) => b.count - a.count || (a.id < b.id ? -1 : 1)),
        );
      }
      await fc.assert(fc.asyncProperty(filters, fc.integer({ min: 6, max: 14 }), agrees), {
        seed: 2,
        numRuns: 40,
        endOnFailure: true,
      });
    },
  );
}
