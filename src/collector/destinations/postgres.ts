import type { Pool } from 'pg';
import { checkType, invalid } from '../../options/check.js';
import type { Layout } from '../../record/layout.js';
import {
  type Delivery,
  type Destination,
  destinationBase,
  type DestinationOptions,
  RefusedRecordError,
} from '../delivery/destination.js';
import { toStatement } from './bind-sql.js';
import { explainMissing } from './explain-missing.js';
import { formatBare, storable, storableJson } from './format.js';
import { toTable, toUrl } from './server-options.js';

/** The options of `postgresDestination`. A `layout` fills the `message` column. */
export interface PostgresOptions extends DestinationOptions {
  /** `postgres://user:password@host/database`. pg's `PGPASSWORD` and the like apply. */
  url: string;
  /** Made if it is missing. The default is `logspool_records`. */
  table?: string;
  /** In place of `table`: log4j's statement for one record, as in `INSERT INTO logs VALUES ('%p', '%m')`. */
  sql?: string;
}

const TIMEOUT_MS = 30_000;
/** SQLSTATE classes: bad data, a broken constraint, a value past a limit. */
const RECORD_FAULT = /^(22|23|54)...$/;
const UNDEFINED_TABLE = '42P01';

const schema = (table: string): string => `
  CREATE TABLE IF NOT EXISTS ${table} (
    id text PRIMARY KEY, time timestamptz NOT NULL, level text NOT NULL, logger text NOT NULL,
    message text NOT NULL, session text NOT NULL, ndc text, mdc jsonb, data jsonb, error jsonb);
  CREATE INDEX IF NOT EXISTS ${table.replace(/^.*\./, '')}_session ON ${table} (session, time);
  CREATE INDEX IF NOT EXISTS ${table.replace(/^.*\./, '')}_time ON ${table} (time)`;

// In order of id, so that two collectors with overlapping batches can't deadlock.
const insert = (table: string): string => `
  INSERT INTO ${table} (id, time, level, logger, message, session, ndc, mdc, data, error)
  SELECT * FROM jsonb_to_recordset($1::jsonb) AS batch (
    id text, time timestamptz, level text, logger text, message text, session text, ndc text,
    mdc jsonb, data jsonb, error jsonb)
  ORDER BY id ON CONFLICT DO NOTHING`;

async function insertBatch(
  pool: Pool,
  table: string,
  layout: Layout | undefined,
  deliveries: readonly Delivery[],
): Promise<void> {
  const rows = deliveries.map((delivery) => ({
    ...delivery.record,
    time: new Date(delivery.event.time),
    ...(layout && { message: formatBare(layout, delivery) }),
  }));
  const values = [storableJson(JSON.stringify(rows))];
  try {
    await pool.query(insert(table), values);
  } catch (error) {
    // Only now, so that a user who may only insert can be given a table.
    if ((error as { code?: string }).code !== UNDEFINED_TABLE) throw error;
    // Not the record's fault, whatever the code: two collectors may race to make the table.
    await pool.query(schema(table)).catch((cause: unknown) => {
      throw new Error(`can't create the table ${table}`, { cause });
    });
    await pool.query(insert(table), values);
  }
}

async function runForEach(pool: Pool, text: string, rows: string[][]): Promise<void> {
  const client = await pool.connect();
  // A lost connection rejects the query too, but as an event nobody hears it ends the process.
  const ignore = (): void => {};
  client.on('error', ignore);
  try {
    await client.query('BEGIN');
    for (const values of rows) await client.query(text, values);
    await client.query('COMMIT');
    client.off('error', ignore).release();
  } catch (error) {
    client.release(true);
    throw error;
  }
}

/** Rows in PostgreSQL, for log4j's JDBCAppender. Its own table holds each id once. Needs `pg`. */
export function postgresDestination(options: PostgresOptions): Destination {
  const base = destinationBase('postgres', options, 'url table sql');
  const { url, sql, layout } = options;
  // Only the scheme is looked at, since pg takes addresses that are no URL, such as a socket's.
  toUrl(
    'postgres.url',
    url && String(url).replace(/:\/\/.*/s, '://host'),
    'postgres',
    'postgresql',
  );
  checkType('postgres.sql', sql, 'string');
  if (sql !== undefined && (options.table || layout))
    invalid('postgres.sql', sql, 'given with no table and no layout');
  const table = toTable('postgres.table', options.table ?? 'logspool_records');
  const statement = sql === undefined ? undefined : toStatement(sql);
  let pool: Pool | undefined;
  return {
    ...base,
    async open() {
      const { default: pg } = await import(/* webpackIgnore: true */ 'pg').catch(
        explainMissing('pg'),
      );
      pool = new pg.Pool({
        connectionString: url,
        application_name: 'logspool',
        max: 1,
        connectionTimeoutMillis: TIMEOUT_MS,
        query_timeout: TIMEOUT_MS,
        allowExitOnIdle: true,
      });
      // An idle connection was lost. The next write makes another.
      pool.on('error', () => {});
    },
    async write(deliveries) {
      try {
        if (!statement) return await insertBatch(pool!, table, layout, deliveries);
        const rows = deliveries.map((delivery) =>
          statement.parameters.map((parameter) => storable(formatBare(parameter, delivery))),
        );
        await runForEach(pool!, statement.text, rows);
      } catch (error) {
        const { code = '', message } = error as { code?: string; message: string };
        throw RECORD_FAULT.test(code) ? new RefusedRecordError(message) : error;
      }
    },
    close: async () => pool?.end(),
  };
}
