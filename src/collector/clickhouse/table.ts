import type { LogRecord } from '../../record/record.js';
import type { StoredRecord } from '../entry.js';
import { MAX_AHEAD_MS, MAX_BACKLOG_MS } from '../facts/time.js';
import { raw, type Sql, sql } from '../search/sql.js';
import { type Client, isNamed } from './client.js';
import { PARTIAL_MARK, type RecordRow, toRecord } from './row.js';
import { blobTable, MDC_INDEX, recordsTable } from './schema.js';
import { hasCode } from './server-error.js';
import { TableBlobs } from './table-blobs.js';

/** `received`, in ms. */
export const ARRIVAL = raw('(toInt64(toUInt32(received)) * 1000)');

/** The time at which a row counts, as `timesOf` has it. */
export const AT = sql`if(time_ms - ${ARRIVAL} BETWEEN ${raw(`${-MAX_BACKLOG_MS} AND ${MAX_AHEAD_MS}`)}, time_ms, ${ARRIVAL})`;

/** The columns of a `RecordRow`. */
const RECORD_COLUMNS = sql`id, time_ms, level, logger, message, session, ndc, mdc, data, error,
  app, browser, ${ARRIVAL} AS arrival, arrayFirst(it -> startsWith(it, ${PARTIAL_MARK}), mdc_pairs) AS mark`;

/** Something about the database that waiting won't cure. */
export class SetupError extends Error {}

/** The table of records. */
export class RecordsTable {
  readonly sql: Sql;

  constructor(
    readonly client: Client,
    readonly name: string,
  ) {
    this.sql = raw(name);
  }

  /** The names of its columns, or none if it doesn't exist. */
  async columns(): Promise<string[]> {
    const rows = await this.client.rows<{ name: string }>(
      sql`SELECT name FROM system.columns WHERE ${isNamed(this.name, sql`table`)}`,
    );
    return rows.map(({ name }) => name);
  }

  async engine(): Promise<string> {
    const [table] = await this.client.rows<{ engine: string }>(
      sql`SELECT engine FROM system.tables WHERE ${isNamed(this.name, sql`name`)}`,
    );
    return table?.engine ?? '';
  }

  async create(): Promise<void> {
    const statement = recordsTable(this.name);
    await this.client.run(raw(statement)).catch((error: unknown) => {
      // A server that is too old to be searched still takes records.
      if (!hasCode(error, 'SYNTAX_ERROR')) throw error;
      return this.client.run(raw(statement.replace(MDC_INDEX, '')));
    });
  }

  /** Makes a table that goes with this one. On one replica alone, it would give wrong answers. */
  async createBeside(statement: string): Promise<void> {
    if (/^(Replicated|Distributed)/.test(await this.engine())) {
      throw new SetupError(
        `${this.name} is replicated, so make the other tables yourself; logspool upgrade-clickhouse --sql prints them`,
      );
    }
    await this.client.run(raw(statement));
  }

  /** The table of that name beside this one, such as `maps`. */
  blobs<Row extends { id: string }>(suffix: string): TableBlobs<Row> {
    const name = `${this.name}_${suffix}`;
    return new TableBlobs(this.client, name, () => this.createBeside(blobTable(name)));
  }

  /** Whether that record has a row. */
  async holds({ session, id }: LogRecord): Promise<boolean> {
    const isIt = sql`session = ${session} AND id = ${id}`;
    return (
      (await this.client.rows(sql`SELECT 1 FROM ${this.sql} WHERE ${isIt} LIMIT 1`)).length > 0
    );
  }

  /** The records that `SELECT … FROM table` gives with those clauses after it. */
  async *select(
    clauses: Sql,
    signal?: AbortSignal,
    maxSeconds?: number,
  ): AsyncGenerator<StoredRecord[]> {
    const query = sql`SELECT ${RECORD_COLUMNS} FROM ${this.sql} ${clauses}`;
    for await (const rows of this.client.stream<RecordRow>(query, signal, maxSeconds))
      yield rows.map(toRecord);
  }

  /** Makes the table if it is missing. */
  async insert(rows: readonly object[]): Promise<void> {
    await this.client.insert(this.name, rows).catch(async (error: unknown) => {
      if (!hasCode(error, 'UNKNOWN_TABLE')) throw error;
      await this.create();
      await this.client.insert(this.name, rows);
    });
  }
}

/** Whether a table with these columns is the first release's. */
export const isFirstFormat = (columns: readonly string[]): boolean =>
  columns.length > 0 && !columns.includes('mdc_pairs');
