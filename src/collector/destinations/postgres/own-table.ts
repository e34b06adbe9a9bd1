import { randomUUID } from 'node:crypto';
import type { PoolClient, QueryResult } from 'pg';
import type { Layout } from '../../../record/layout.js';
import type {
  Delivery,
  DestinationErasure,
  DestinationReporter,
  WriteResult,
} from '../../delivery/destination.js';
import { MAX_AHEAD_MS, MAX_BACKLOG_MS, timesOf } from '../../facts/time.js';
import type { ErasedSubject } from '../../journal/subject.js';
import { describe, failure } from '../../errors.js';
import { formatBare, storableJson } from '../format.js';
import type { Database, ServerError } from './database.js';
import { eraseRows } from './erase-rows.js';

const FIRST_COLUMNS = {
  id: 'text',
  time: 'timestamptz',
  level: 'text',
  logger: 'text',
  message: 'text',
  session: 'text',
  ndc: 'text',
  mdc: 'jsonb',
  data: 'jsonb',
  error: 'jsonb',
};
/** A table from an earlier release lacks some of these. It gets them if we may alter it, and else does without. */
const LATER_COLUMNS = { app: 'jsonb', browser: 'text', received: 'timestamp with time zone' };

/** As `timesOf`: a row counts at its arrival if its own time is not plausible. */
const IS_OLD = `CASE WHEN time - received NOT BETWEEN interval '-${MAX_BACKLOG_MS / 1000} s'
  AND interval '${MAX_AHEAD_MS / 1000} s' THEN received ELSE time END < $1`;

/** Deleting by an MDC value reads the whole table. */
const DELETE_TIMEOUT_MS = 600_000;
/** How often a table that lacks columns is looked at again. */
const RECHECK_MS = 60_000;
const UNDEFINED_TABLE_OR_COLUMN = /^(42P01|42703)$/;

type Column = [name: string, type: string];

function schema(table: string): string {
  const bareName = table.replace(/^.*\./, '');
  return `
    CREATE TABLE IF NOT EXISTS ${table} (
      id text PRIMARY KEY, time timestamptz NOT NULL, level text NOT NULL, logger text NOT NULL,
      message text NOT NULL, session text NOT NULL, ndc text, mdc jsonb, data jsonb, error jsonb,
      app jsonb, browser text, received timestamptz);
    CREATE INDEX IF NOT EXISTS ${bareName}_session ON ${table} (session, time);
    CREATE INDEX IF NOT EXISTS ${bareName}_time ON ${table} (time)`;
}

const declare = (columns: Column[], prefix = ''): string =>
  columns.map(([name, type]) => `${prefix}${name} ${type}`).join(', ');

// In order of id, so that two collectors with overlapping batches can't deadlock.
const insert = (table: string, columns: Column[]): string => `
  INSERT INTO ${table} (${columns.map(([name]) => name).join(', ')})
  SELECT * FROM jsonb_to_recordset($1::jsonb) AS batch (${declare(columns)})
  ORDER BY id ON CONFLICT DO NOTHING`;

/** The types of the table's columns, by name. None if there is no such table. */
async function columnsOf(client: PoolClient, table: string): Promise<Map<string, string>> {
  const { rows } = await client.query<{ name: string; type: string }>(
    `SELECT attname AS name, atttypid::regtype::text AS type FROM pg_attribute
     WHERE attrelid = to_regclass($1) AND NOT attisdropped`,
    [table],
  );
  return new Map(rows.map(({ name, type }) => [name, type]));
}

/** The table whose columns are logspool's. It holds each id once. */
export class OwnTable {
  reporter: DestinationReporter | undefined;
  private known: { columns: Column[]; until: number } | undefined;

  constructor(
    private readonly database: Database,
    private readonly table: string,
    private readonly layout: Layout | undefined,
  ) {}

  write(deliveries: readonly Delivery[]): Promise<WriteResult> {
    return this.insertRows(deliveries.map((delivery) => this.toRow(delivery)));
  }

  /** Under a new id, since a repeat is passed over before triggers and keys have their say. */
  async rehearse(delivery: Delivery): Promise<void> {
    const id = randomUUID().slice(-Math.max(delivery.record.id.length, 8));
    await this.insertRows([{ ...this.toRow(delivery), id }], true);
  }

  async erase(subject: ErasedSubject): Promise<DestinationErasure> {
    return { count: await this.deleteRows((client) => eraseRows(client, this.table, subject)) };
  }

  async expire(before: number): Promise<void> {
    const hasReceived = async (client: PoolClient): Promise<boolean> =>
      (await columnsOf(client, this.table)).get('received') === LATER_COLUMNS.received;
    await this.deleteRows(async (client) => {
      const condition = (await hasReceived(client)) ? IS_OLD : 'time < $1';
      return client.query(`DELETE FROM ${this.table} WHERE ${condition}`, [
        new Date(before).toISOString(),
      ]);
    });
  }

  private toRow(delivery: Delivery): object {
    const { record, event } = delivery;
    const { id, level, logger, session, ndc, mdc, data, error } = record;
    const message = this.layout ? formatBare(this.layout, delivery) : record.message;
    const { app, browser } = event;
    const time = new Date(event.time);
    const received = new Date(timesOf(record).received);
    return {
      id,
      time,
      level,
      logger,
      message,
      session,
      ndc,
      mdc,
      data,
      error,
      app,
      browser,
      received,
    };
  }

  private async insertRows(rows: object[], isRehearsal = false): Promise<WriteResult> {
    const values = [storableJson(JSON.stringify(rows))];
    const attempt = async (): Promise<WriteResult> => {
      const statement = insert(this.table, await this.columns());
      const run = (client: PoolClient): Promise<QueryResult> => client.query(statement, values);
      const { rowCount } = await this.database.transact(run, { isRehearsal });
      return { stored: rowCount ?? rows.length };
    };
    return attempt().catch((error: ServerError) => {
      if (!UNDEFINED_TABLE_OR_COLUMN.test(error.code ?? '')) throw error;
      this.known = undefined;
      return attempt();
    });
  }

  private deleteRows(work: (client: PoolClient) => Promise<QueryResult>): Promise<number> {
    const run = async (client: PoolClient): Promise<number> => {
      if (!(await columnsOf(client, this.table)).size) return 0;
      return (await work(client)).rowCount ?? 0;
    };
    return this.database.transact(run, { timeoutMs: DELETE_TIMEOUT_MS });
  }

  private async columns(): Promise<Column[]> {
    if (this.known && this.known.until > Date.now()) return this.known.columns;
    const later = await this.prepare();
    const isWhole = later.length === Object.keys(LATER_COLUMNS).length;
    const columns = [...Object.entries(FIRST_COLUMNS), ...later];
    this.known = { columns, until: isWhole ? Infinity : Date.now() + RECHECK_MS };
    return columns;
  }

  /** Makes or widens the table only if need be, so that a user who may only insert can be given one. */
  private async prepare(): Promise<Column[]> {
    const { database, table } = this;
    const later = Object.entries(LATER_COLUMNS);
    const found = await database.transact((client) => columnsOf(client, table));
    const missing = later.filter(([name]) => !found.has(name));
    // A column of that name and another type is the owner's own.
    const usable = later.filter(([name, type]) => found.get(name) === type);
    if (!found.size) {
      await this.change(schema(table)).catch((cause: unknown) => {
        throw failure(`can't create the table ${table}`, cause);
      });
      return later;
    }
    const widen = `ALTER TABLE ${table} ${declare(missing, 'ADD COLUMN IF NOT EXISTS ')}`;
    try {
      if (missing.length) await this.change(widen);
      this.reporter?.warn(undefined);
      return [...usable, ...missing];
    } catch (error) {
      this.reporter?.warn(`records lack some columns until you run ${widen} (${describe(error)})`);
      return usable;
    }
  }

  /** One at a time, since two collectors that make the same table would collide. */
  private async change(statement: string): Promise<void> {
    await this.database.transact(async (client) => {
      await client.query('SELECT pg_advisory_xact_lock(hashtext($1))', [`logspool ${this.table}`]);
      await client.query(statement);
    });
  }
}
