import { once } from 'node:events';
import { mkdtempSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ids, record, records, tempFolder } from '../support/collector.mjs';
import { clickHouseSuite, mountOn, newTableName } from './clickhouse-suite.mjs';
import { AWKWARD, STORABLE_MESSAGE } from './outage.mjs';
import { openChdb } from './servers/chdb.mjs';

const DAY_MS = 86_400_000;
const manual = readFileSync(new URL('../../docs/clickhouse.md', import.meta.url), 'utf8');
const [oneSession, dayOfErrors, createRecords, createShelf] = Array.from(
  manual.matchAll(/```sql\n(.*?)```/gs),
  ([, sql]) => sql,
);

describe.skipIf(!process.env.LOGSPOOL_CHDB)(
  'the current ClickHouse (needs LOGSPOOL_CHDB=1)',
  () => {
    let engine;

    beforeAll(async () => {
      const chdb = openChdb(mkdtempSync(join(tmpdir(), 'logspool-')));
      const server = createServer(chdb.listener);
      await once(server.listen(0, '127.0.0.1'), 'listening');
      engine = { ...chdb, url: `http://127.0.0.1:${server.address().port}` };
      return () => {
        server.close().closeAllConnections();
        chdb.close();
      };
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

      test('that every row breaks costs none', async () => {
        const { post, held, skipped, metric, table } = await constrained('length(id) = 0');
        const { status } = await post(records(0, 8));
        await expect
          .poll(() => metric('logspool_destination_up{destination="clickhouse"}'))
          .toBe(0);
        engine.query(`ALTER TABLE ${table} DROP CONSTRAINT rule`);
        // As a page does when its batch was not acknowledged.
        if (status !== 200) await post(records(0, 8));
        await expect.poll(held).toEqual(ids(records(0, 8)));
        expect(await skipped()).toBe(0);
      });
    });
  },
);
