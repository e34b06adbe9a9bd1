import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ClickHouseClient, ClickHouseSettings } from '@clickhouse/client';
import { parseObject } from '../../reading/json-values.js';
import { storable, storableJson } from '../destinations/format.js';
import { raw, type Sql, sql, type SqlValue } from '../search/sql.js';
import { hasCode, toServerError } from './server-error.js';

const TIMEOUT_MS = 30_000;
/** The server refuses a parameter of over 128 kB. */
const MAX_PARAMETER_CHARS = 40_000;
const MAX_DELETE_MS = 240_000;
const DELETE_POLL_MS = 100;

/** The items in lists that each fit into one parameter. */
export function inChunks<Item>(items: readonly Item[]): Item[][] {
  const chunks: Item[][] = [[]];
  let chars = 0;
  for (const item of items) {
    if (chars > MAX_PARAMETER_CHARS) {
      chunks.push([]);
      chars = 0;
    }
    chunks.at(-1)?.push(item);
    chars += JSON.stringify(item).length + 1;
  }
  return chunks;
}

function toQuery(statement: Sql): { query: string; query_params: Record<string, unknown> } {
  const query_params: Record<string, unknown> = {};
  const typeOf = (value: unknown): string => (typeof value === 'number' ? 'Int64' : 'String');
  const clean = (value: string | number): unknown =>
    typeof value === 'string' ? storable(value) : Math.floor(value);
  function add(value: unknown, type: string): string {
    const name = `p${Object.keys(query_params).length}`;
    query_params[name] = value;
    return `{${name}:${type}}`;
  }
  function bind(value: SqlValue): string {
    if (typeof value !== 'object') return add(clean(value), typeOf(value));
    const lists = inChunks(value.map(clean)).map((list) => add(list, `Array(${typeOf(value[0])})`));
    return lists.length > 1 ? `(SELECT arrayJoin(arrayConcat(${lists.join()})))` : lists.join();
  }
  return { query: statement.render(bind), query_params };
}

/** The condition that finds a table in one of ClickHouse's `system` tables. */
export function isNamed(table: string, column: Sql): Sql {
  const [name = '', database] = table.split('.').reverse();
  return sql`database = ${database ?? sql`currentDatabase()`} AND ${column} = ${name}`;
}

/** ClickHouse's own client, for statements whose values go as parameters. */
export class Client {
  private connection: Promise<ClickHouseClient> | undefined;

  constructor(private readonly address: URL) {}

  /** Runs a statement that gives no rows. */
  async run(statement: Sql): Promise<void> {
    const client = await this.connect();
    const clickhouse_settings = { wait_end_of_query: 1 } as const;
    const { stream } = await client
      .exec({ ...toQuery(statement), clickhouse_settings })
      .catch(rethrow);
    await checkSilent(stream);
  }

  /** A column that the table lacks is left out. */
  async insert(table: string, rows: readonly object[]): Promise<void> {
    if (!rows.length) return;
    const client = await this.connect();
    const lines = storableJson(rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
    const { stream } = await client
      .exec({
        query: `INSERT INTO ${table} FORMAT JSONEachRow`,
        values: Readable.from([Buffer.from(lines)], { objectMode: false }),
        clickhouse_settings: { wait_end_of_query: 1, input_format_skip_unknown_fields: 1 },
      })
      .catch(rethrow);
    await checkSilent(stream);
  }

  /** The rows of a query as they come. A table that isn't there yet has none. */
  async *stream<Row>(query: Sql, signal?: AbortSignal, maxSeconds?: number): AsyncGenerator<Row[]> {
    const client = await this.connect();
    const clickhouse_settings: ClickHouseSettings = {
      output_format_json_quote_64bit_integers: 0,
      ...(maxSeconds && { max_execution_time: Math.ceil(maxSeconds) }),
    };
    try {
      const options = { format: 'JSONEachRow', abort_signal: signal, clickhouse_settings } as const;
      const result = await client.query({ ...toQuery(query), ...options });
      for await (const lines of result.stream()) {
        signal?.throwIfAborted();
        yield lines.map(({ text }) => toRow<Row>(text));
      }
    } catch (cause) {
      const error = toServerError(cause);
      if (!hasCode(error, 'UNKNOWN_TABLE')) throw error;
    }
  }

  async rows<Row>(query: Sql, signal?: AbortSignal, maxSeconds?: number): Promise<Row[]> {
    const pieces: Row[][] = [];
    for await (const rows of this.stream<Row>(query, signal, maxSeconds)) pieces.push(rows);
    return pieces.flat();
  }

  /** Deletes rows, and resolves once no query finds them. */
  async delete(table: string, condition: Sql): Promise<void> {
    // Deleting rewrites whole parts of the table, so it is worth a look first.
    if (!(await this.rows(sql`SELECT 1 FROM ${raw(table)} WHERE ${condition} LIMIT 1`)).length)
      return;
    await this.run(sql`ALTER TABLE ${raw(table)} DELETE WHERE ${condition}`);
    const unfinished = sql`SELECT 1 FROM system.mutations WHERE is_done = 0 AND ${isNamed(table, sql`table`)}`;
    const deadline = performance.now() + MAX_DELETE_MS;
    while ((await this.rows(unfinished)).length) {
      if (performance.now() > deadline) {
        throw new Error(
          `ClickHouse is still deleting from ${table}, and goes on; see system.mutations`,
        );
      }
      await sleep(DELETE_POLL_MS);
    }
  }

  async close(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    await (await connection)?.close();
  }

  /** Loaded on first use, since most collectors have no ClickHouse. */
  private connect(): Promise<ClickHouseClient> {
    const { origin, pathname, username, password, searchParams } = this.address;
    // The URL is that of the HTTP interface, so its path is a proxy's and its parameters are settings.
    const { database, user, password: secret, ...settings } = Object.fromEntries(searchParams);
    this.connection ??= import('@clickhouse/client').then(({ createClient, ClickHouseLogLevel }) =>
      createClient({
        url: origin,
        pathname,
        database,
        clickhouse_settings: settings,
        username: decodeURIComponent(username) || user,
        password: decodeURIComponent(password) || secret,
        request_timeout: TIMEOUT_MS,
        max_open_connections: 64,
        compression: { request: true },
        use_multipart_params_auto: true,
        // Whatever it would log, it also throws.
        log: { level: ClickHouseLogLevel.OFF },
      }),
    );
    return this.connection;
  }
}

function rethrow(error: unknown): never {
  throw toServerError(error);
}

/** ClickHouse has nothing to say to a write that worked. Any page is an error, or someone else's. */
async function checkSilent(answer: Readable): Promise<void> {
  const said = (await text(answer)).trim();
  if (said) rethrow(new Error(said));
}

/** An error that comes after the first rows is written among them. */
function toRow<Row>(line: string): Row {
  const row = parseObject(line);
  if (!row || 'exception' in row) throw new Error(line);
  return row as Row;
}
