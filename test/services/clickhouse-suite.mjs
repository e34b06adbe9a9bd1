// What the collector must do on any ClickHouse. `server()` gives one with `url`, `query` and `rows`.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { clickHouseDestination } from '../../dist/collector/index.js';
import { ids, mountCollector, record, runCli } from '../support/collector.mjs';
import { apiOf, at, searchSuite, SHOP } from '../support/search-suite.mjs';

const DAY_MS = 86_400_000;

const manual = readFileSync(new URL('../../docs/clickhouse.md', import.meta.url), 'utf8');
/** The statements that the manual shows, in its order. */
export const MANUAL_SQL = Array.from(manual.matchAll(/```sql\n(.*?)```/gs), ([, sql]) => sql);

/** As logspool 0.1 made it. */
const firstTable = (table) => `CREATE TABLE ${table} (
    id String, time_ms Int64, level String, logger String, message String, session String,
    ndc String, mdc String, data String, error String, received DateTime DEFAULT now()
  ) ENGINE = ReplacingMergeTree PARTITION BY toYYYYMM(received) ORDER BY (session, id)`;

let tables = 0;
export const newTableName = () => `records_${++tables}`;

/** A collector with no folder. */
export const mountOn = ({ url }, table, options) =>
  mountCollector({
    dir: undefined,
    destinations: [clickHouseDestination({ url, table })],
    ...options,
  });

export function clickHouseSuite(server) {
  describe('two collectors on one table', () => {
    searchSuite(async () => {
      const table = newTableName();
      return { writer: await mountOn(server(), table), reader: await mountOn(server(), table) };
    });
  });

  test("the first release's table takes records, is searched and erased, and is upgraded", async () => {
    const { url, query, rows } = server();
    const table = newTableName();
    await query(firstTable(table));
    const collector = await mountOn(server(), table);
    const api = apiOf(collector);
    expect((await collector.post(SHOP)).status).toBe(200);
    // A repeat that came in another month, which that table never merges.
    await query(`INSERT INTO ${table} SELECT id, time_ms, level, logger, message, session, ndc, mdc, data, error,
      toDateTime(1700000000), app, browser FROM ${table} WHERE id = 'w:4'`);
    const [group] = await api.rows('errors');
    expect(group).toMatchObject({
      count: 3,
      sessions: 2,
      versions: ['1.0', '1.1'],
      example: { id: 'w:5' },
    });
    const answers = async () => [
      await api.rows('errors'),
      await api.rows('sessions'),
      ids(await api.rows('sessions', { error: group.id })),
      ids(await api.rows('records', { 'mdc.plan': '7' })),
      ids(await api.rows('records', { text: 'NO CARD' })),
      ids(await api.rows('records', { version: '1.0' })),
    ];
    const before = await answers();
    expect(before.slice(2)).toEqual([
      ['b1', 'a1'],
      ['w:1', 'w:2', 'w:8'],
      ['w:2', 'w:4', 'w:5'],
      ['w:0', 'w:1', 'w:2'],
    ]);

    for (let run = 0; run < 2; run++) {
      const upgrade = runCli(['upgrade-clickhouse', url, '--table', table]);
      expect([await upgrade.exited, upgrade.stderr]).toEqual([0, '']);
      expect(upgrade.stdout).toContain('Copied 12 rows');
    }
    expect(await answers()).toEqual(before);
    await query(`OPTIMIZE TABLE ${table} FINAL`);
    expect(ids(await rows(`SELECT id FROM ${table} ORDER BY time_ms`))).toEqual(ids(SHOP));
    await collector.post([at(11, { app: { version: '2.0' } })]);
    expect(ids(await api.rows('records', { version: '2.0' }))).toEqual(['w:11']);

    // Bob's MDC has Ann's name in a nested object.
    const { removed } = await collector.erase({ mdc: { user: 'ann' } });
    expect(removed).toContainEqual({ place: 'clickhouse', count: 3, unit: 'records' });
    for (const name of [table, `${table}_v1`]) {
      const left = await rows(
        `SELECT DISTINCT session FROM ${name} WHERE mdc != '' ORDER BY session`,
      );
      expect(left).toEqual([{ session: 'a2' }, { session: 'b1' }]);
    }
  });

  test("a first release's table that can't be widened takes records, and says what they lack", async () => {
    const { query, rows } = server();
    const table = newTableName();
    await query(firstTable(table).replace(/ENGINE.*/, 'ENGINE = Log'));
    const collector = await mountOn(server(), table);
    expect((await collector.post(SHOP)).status).toBe(200);
    expect(ids(await rows(`SELECT id FROM ${table}`))).toEqual(ids(SHOP));
    expect(collector.reports).toEqual([expect.stringContaining('ADD COLUMN app String')]);
  });

  test('wrong clocks make no more than twelve partitions, and maxAgeDays deletes old rows', async () => {
    const table = newTableName();
    const aged = (days, sequence) =>
      record(sequence, { time: new Date(Date.now() - days * DAY_MS).toISOString() });
    const wrong = Array.from({ length: 300 }, (_, index) => aged(40 + index * 100, index));
    const kept = [aged(29, 300), aged(-1_000_000, 301)];
    const writer = await mountOn(server(), table);
    expect((await writer.post([...wrong, ...kept])).status).toBe(200);
    const { rows } = server();
    expect(
      await rows(`SELECT DISTINCT partition FROM system.parts WHERE table = '${table}'`),
    ).toHaveLength(12);
    expect(ids(await apiOf(writer).rows('records', { to: wrong[299].time }))).toEqual(['w:299']);
    await mountOn(server(), table, { maxAgeDays: 30 });
    await expect
      .poll(async () => ids(await rows(`SELECT id FROM ${table} ORDER BY id`)))
      .toEqual(ids(kept));
  });
}
