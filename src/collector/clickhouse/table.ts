import { setTimeout as sleep } from 'node:timers/promises';
import type { LogRecord } from '../../record/record.js';
import { storableJson } from '../destinations/format.js';
import { describe } from '../trouble.js';
import { type Client, literal } from './client.js';
import { FIRST_COLUMNS, LATER_COLUMNS, ORIGIN_COLUMNS } from './row.js';
import { hasCode } from './server-error.js';

const ALL_COLUMNS = [...FIRST_COLUMNS, ...LATER_COLUMNS];
const DAY_MS = 86_400_000;
/** In 2104, near the end of ClickHouse's `Date`. */
const LAST_DAY = 49_000;
const MAX_DELETE_MS = 240_000;
const DELETE_POLL_MS = 100;

/** A user's rows lie in few granules, and this tells which. */
const MDC_INDEX = 'INDEX by_mdc mdc_pairs TYPE bloom_filter(0.001) GRANULARITY 1';

// Repeats merge only within a partition, so it goes by the record's own time. That is a device's,
// which could ask for any number of months: with one for each month of the year, there are twelve.
const schema = (table: string, index?: string): string => `
  CREATE TABLE IF NOT EXISTS ${table} (
    id String, time_ms Int64, level String, logger String, message String, session String,
    ndc String, mdc String, data String, error String, received DateTime DEFAULT now(),
    app String, browser String, version String, error_group String,
    mdc_pairs Array(String), words String,
    day Date DEFAULT toDate(toUInt16(least(greatest(intDiv(time_ms, ${DAY_MS}), 0), ${LAST_DAY})))
    ${index ? `, ${index}` : ''}
  ) ENGINE = ReplacingMergeTree PARTITION BY toMonth(day) ORDER BY (day, session, id)`;

/** The `day` of a record of that time, in SQL. */
export function dayOf(time: number): string {
  return `toDate(toUInt16(${Math.min(Math.max(Math.floor(time / DAY_MS), 0), LAST_DAY)}))`;
}

/** What a table has: the first release's columns, and perhaps those that came with search. */
export interface Shape {
  has(column: string): boolean;
  /** Whether it has all of today's. */
  isCurrent: boolean;
  exists: boolean;
}

/** The condition that finds a table in one of ClickHouse's `system` tables. */
function isNamed(table: string, column: 'name' | 'table'): string {
  const [name = '', database] = table.split('.').reverse();
  return `database = ${database ? literal(database) : 'currentDatabase()'} AND ${column} = ${literal(name)}`;
}

/** Deletes rows, and resolves once no query finds them. */
export async function deleteRows(client: Client, table: string, condition: string): Promise<void> {
  await client.run(`ALTER TABLE ${table} DELETE WHERE ${condition}`);
  const unfinished = `SELECT mutation_id FROM system.mutations WHERE is_done = 0 AND ${isNamed(table, 'table')}`;
  const deadline = performance.now() + MAX_DELETE_MS;
  while ((await client.rows(unfinished)).length) {
    if (performance.now() > deadline) {
      throw new Error(
        `ClickHouse is still deleting from ${table}, and goes on; see system.mutations`,
      );
    }
    await sleep(DELETE_POLL_MS);
  }
}

/** The table of records. It is made when the first row comes. */
export class RecordsTable {
  /** Hears why records are stored without their `app`, and `undefined` once they have it. */
  onWarning: (text: string | undefined) => void = () => {};
  private lacksColumns = false;

  constructor(
    readonly client: Client,
    readonly name: string,
  ) {}

  /** Asked each time, since another process may upgrade the table at any moment. */
  async shape(signal?: AbortSignal): Promise<Shape> {
    const rows = await this.client.rows<{ name: string }>(`DESCRIBE TABLE ${this.name}`, signal);
    const has = (column: string): boolean => rows.some(({ name }) => name === column);
    return { has, isCurrent: [...ALL_COLUMNS, 'day'].every(has), exists: rows.length > 0 };
  }

  async create(): Promise<void> {
    try {
      await this.client.run(schema(this.name, MDC_INDEX));
    } catch (error) {
      // Debian's ClickHouse is older than such indexes.
      if (!hasCode(error, 'SYNTAX_ERROR')) throw error;
      await this.client.run(schema(this.name));
    }
  }

  /** Whether that record has a row. */
  async holds({ session, id }: LogRecord): Promise<boolean> {
    const isIt = `session = ${literal(session)} AND id = ${literal(id)}`;
    const rows = await this.client.rows(`SELECT id FROM ${this.name} WHERE ${isIt} LIMIT 1`);
    return rows.length > 0;
  }

  /** Writes each row's values for those of the later columns that the table has. */
  async insert(
    rows: readonly Record<string, unknown>[],
    more: readonly string[] = [],
  ): Promise<void> {
    const write = async (): Promise<void> => {
      const columns = [...(await this.columns()), ...more];
      const lines = storableJson(rows.map((row) => JSON.stringify(row, columns)).join('\n'));
      await this.client.run(
        `INSERT INTO ${this.name} (${columns.join(', ')}) FORMAT JSONEachRow\n${lines}`,
      );
    };
    try {
      await write();
    } catch (error) {
      if (hasCode(error, 'UNKNOWN_TABLE')) await this.create();
      else if (hasCode(error, 'NO_SUCH_COLUMN_IN_TABLE') && !this.lacksColumns) await this.widen();
      else throw error;
      await write();
    }
  }

  /** Gives the first release's table the columns whose values no upgrade could work out later. */
  private async widen(): Promise<void> {
    const { client, name } = this;
    const shape = await this.shape();
    this.lacksColumns = true;
    const missing = ORIGIN_COLUMNS.filter((column) => !shape.has(column));
    if (!missing.length) return;
    const statement = `ALTER TABLE ${name} ${missing.map((it) => `ADD COLUMN ${it} String`).join(', ')}`;
    try {
      const [table] = await client.rows<{ engine: string }>(
        `SELECT engine FROM system.tables WHERE ${isNamed(name, 'name')}`,
      );
      // A Distributed or Buffer table would then pass on columns that those behind it lack.
      if (!table?.engine.endsWith('MergeTree')) throw new Error('it is no MergeTree table');
      await client.run(statement);
    } catch (error) {
      this.onWarning(
        `records go without their release until you run ${statement} (${describe(error)})`,
      );
    }
  }

  private async columns(): Promise<string[]> {
    if (!this.lacksColumns) return ALL_COLUMNS;
    const shape = await this.shape();
    if (ORIGIN_COLUMNS.every(shape.has)) this.onWarning(undefined);
    this.lacksColumns = !shape.isCurrent;
    return [...FIRST_COLUMNS, ...LATER_COLUMNS.filter(shape.has)];
  }
}
