import { beforeAll, describe, expect, test } from 'vitest';
import { ids, record, records, serve, tempFolder } from '../support/collector.mjs';
import { reportZip } from '../support/search-suite.mjs';
import { clickHouseSuite, MANUAL_SQL, mountOn, newTableName } from './clickhouse-suite.mjs';
import { AWKWARD, STORABLE_MESSAGE } from './outage.mjs';
import { httpInterface, startChdb } from './servers/chdb.mjs';

const DAY_MS = 86_400_000;
const [oneSession, dayOfErrors, createRecords, createShelf] = MANUAL_SQL;

const describeWithChdb = describe.skipIf(!process.env.LOGSPOOL_CHDB);

describeWithChdb('the current ClickHouse (needs LOGSPOOL_CHDB=1)', () => {
  let engine;

  beforeAll(async () => {
    engine = await startChdb();
    return engine.stop;
  });

  clickHouseSuite(() => engine);

  test("the documented tables are the collector's own, and the documented queries work", async () => {
    const { query, rows } = engine;
    query(createRecords);
    query(createShelf);
    const session = 'k3v9x2p1q8zt';
    const today = (one, index) => ({
      ...one,
      session,
      time: new Date(Date.now() - 1000 + index).toISOString(),
    });
    const sent = [AWKWARD, ...records(1, 50)].map(today);
    for (const table of [undefined, undefined, 'made']) {
      const { post, order, reports } = await mountOn(engine, table);
      await post(sent);
      await order({ type: 'roll', session: 'other' });
      expect(reports).toEqual([]);
    }
    expect(rows(oneSession).map(({ message }) => message)).toEqual([
      STORABLE_MESSAGE,
      ...records(1, 50).map(({ message }) => message),
    ]);
    expect(rows(dayOfErrors)).toEqual([{ example: STORABLE_MESSAGE, times: 1, users: 1 }]);
    const definition = (table) =>
      rows(`SHOW CREATE TABLE ${table}`)[0].statement.replace(/^.*\n|\nTTL.*/g, '');
    expect(definition('made')).toBe(definition('logspool_records'));
    expect(definition('made_orders')).toBe(definition('logspool_records_orders'));
  });

  test("the documented query for a day doesn't read the other days", () => {
    const table = newTableName();
    engine.query(createRecords.replace('logspool_records', table));
    engine.query(`INSERT INTO ${table} (id, time_ms)
      SELECT toString(number), ${Date.now()} - number % 20 * ${DAY_MS} FROM numbers(400000)`);
    const [{ rows }] = engine.rows(
      `EXPLAIN ESTIMATE ${dayOfErrors.replace('logspool_records', table)}`,
    );
    expect(rows).toBeLessThan(80_000);
  });

  describe.each([
    ['a folder', () => ({ dir: tempFolder() })],
    ['no folder', () => ({})],
  ])('a constraint, with %s', (_, optionsOf) => {
    async function constrained(check) {
      const table = newTableName();
      engine.query(createRecords.replace('logspool_records', table).replace(/TTL.*/, ''));
      engine.query(`ALTER TABLE ${table} ADD CONSTRAINT rule CHECK ${check}`);
      const held = () => ids(engine.rows(`SELECT id FROM ${table} FINAL ORDER BY time_ms`));
      const collector = await mountOn(engine, table, optionsOf());
      const skipped = () =>
        collector.metric('logspool_destination_skipped_records_total{destination="clickhouse"}');
      return { ...collector, table, held, skipped };
    }

    test('that one row breaks costs only that row', async () => {
      const { post, held, skipped } = await constrained("message != 'bad'");
      await post([...records(0, 5), record(5, { message: 'bad' }), ...records(6, 10)]);
      await expect.poll(skipped).toBe(1);
      await post([record(10, { message: 'bad' })]);
      await expect.poll(skipped).toBe(2);
      expect(held()).toEqual(ids([...records(0, 5), ...records(6, 10)]));
    });

    test('brings back no row that another collector has erased', async () => {
      const { post, held, table, metric } = await constrained("message != 'bad'");
      await post([record(0)]);
      await expect.poll(held).toEqual(['w:0']);
      await (await mountOn(engine, table)).erase({ session: 's1' });
      await post([record(1, { message: 'bad' })]);
      await expect.poll(() => metric('logspool_destination_up{destination="clickhouse"}')).toBe(0);
      expect(held()).toEqual([]);
    });

    test('that every row breaks costs none', async () => {
      const { post, held, skipped, metric, table } = await constrained('length(id) = 0');
      const { status } = await post(records(0, 8));
      await expect.poll(() => metric('logspool_destination_up{destination="clickhouse"}')).toBe(0);
      engine.query(`ALTER TABLE ${table} DROP CONSTRAINT rule`);
      // As a page does when its batch was not acknowledged.
      if (status !== 200) await post(records(0, 8));
      await expect.poll(held).toEqual(ids(records(0, 8)));
      expect(await skipped()).toBe(0);
    });
  });

  test('a login that may only insert records still takes reports and gives orders', async () => {
    const table = newTableName();
    await (await mountOn(engine, table)).post([record(0)]);
    // chdb has no users, so this stands in for their grants.
    const denied = new Error('Code: 497. DB::Exception: Not enough privileges');
    const url = await serve(
      httpInterface((sql) => {
        if (!sql.startsWith(`INSERT INTO ${table} `)) throw denied;
        return engine.query(sql);
      }),
    );
    const { post, order, reports } = await mountOn({ url }, table);
    expect((await post(reportZip({}, [record(1)]), {}, '/sessions')).status).toBe(200);
    await order({ type: 'roll', session: 's1' });
    expect((await post([record(2)])).body.orders).toEqual([{ type: 'roll', session: 's1' }]);
    expect(ids(engine.rows(`SELECT id FROM ${table} ORDER BY id`))).toEqual(ids(records(0, 3)));
    expect(reports).toEqual([
      expect.stringContaining('only the records of a report are kept'),
      expect.stringContaining('orders stay with this collector'),
    ]);
  });
});
