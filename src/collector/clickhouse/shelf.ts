import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { RowStore } from '../back-end.js';
import { type Refusal, unavailable } from '../refusal.js';
import { type Shelf, ShelfDenied } from '../shelf.js';
import { describe } from '../trouble.js';
import { type Client, literal, literals } from './client.js';
import { hasCode } from './server-error.js';
import { deleteRows } from './table.js';

// With a granule for each row, reading one file doesn't read its neighbours.
const schema = (table: string): string => `
  CREATE TABLE IF NOT EXISTS ${table} (id String, revision UInt64, details String, content String)
  ENGINE = ReplacingMergeTree(revision) ORDER BY id SETTINGS index_granularity = 1`;

const REVISIONS_A_MS = 1000;

function toRefusal(what: string, error: unknown): Refusal {
  const message = `ClickHouse ${what}: ${describe(error)}`;
  return hasCode(error, 'ACCESS_DENIED') ? new ShelfDenied(message) : unavailable(message);
}

/** A shelf in a table. `details` is the row as JSON, or empty once removed; `content` is base64 of gzip. */
export class TableShelf<Row extends { id: string }> implements Shelf<Row> {
  private lastRevision = 0;

  constructor(
    private readonly client: Client,
    private readonly table: string,
  ) {}

  async list(signal?: AbortSignal): Promise<Row[]> {
    const rows = await this.select<{ latest: string }>(
      `SELECT argMax(details, revision) AS latest FROM ${this.table} GROUP BY id HAVING latest != ''`,
      signal,
    );
    return rows.map(({ latest }) => JSON.parse(latest) as Row);
  }

  async read(id: string): Promise<Buffer | undefined> {
    const [row] = await this.select<{ content: string }>(
      `SELECT content FROM ${this.table} WHERE id = ${literal(id)} ORDER BY revision DESC LIMIT 1`,
    );
    return row?.content ? promisify(gunzip)(Buffer.from(row.content, 'base64')) : undefined;
  }

  async put(row: Row, content: Buffer): Promise<void> {
    const packed = (await promisify(gzip)(content, { level: 1 })).toString('base64');
    await this.insert([{ id: row.id, details: JSON.stringify(row), content: packed }]);
  }

  async remove(ids: readonly string[]): Promise<void> {
    // An empty revision takes them off the list at once, while deleting may take a while.
    await this.insert(ids.map((id) => ({ id, details: '', content: '' })));
    await deleteRows(
      this.client,
      this.table,
      `id IN ${literals(ids)} AND revision <= ${this.lastRevision}`,
    );
  }

  private select<Found>(query: string, signal?: AbortSignal): Promise<Found[]> {
    return this.client.rows<Found>(query, signal).catch((error: unknown) => {
      throw toRefusal(`can't read ${this.table}`, error);
    });
  }

  async insert(rows: object[]): Promise<void> {
    const revision = Math.max(Date.now() * REVISIONS_A_MS, this.lastRevision + 1);
    this.lastRevision = revision;
    const lines = rows.map((row) => JSON.stringify({ ...row, revision })).join('\n');
    const statement = `INSERT INTO ${this.table} (id, revision, details, content) FORMAT JSONEachRow\n${lines}`;
    try {
      await this.client.run(statement).catch(async (error: unknown) => {
        if (!hasCode(error, 'UNKNOWN_TABLE')) throw error;
        await this.client.run(schema(this.table));
        await this.client.run(statement);
      });
    } catch (error) {
      throw toRefusal(`can't write to ${this.table}`, error);
    }
  }
}

/** The rows of one store, among those of the others. */
export function tableStore<Row extends { id: string }>(
  table: TableShelf<{ id: string; store: string; row: Row }>,
  store: string,
): RowStore<Row> {
  const write = (id: string, row?: Row): object => ({
    id: `${store}/${id}`,
    details: row ? JSON.stringify({ store, row }) : '',
    content: '',
  });
  return {
    list: async () => (await table.list()).filter((it) => it.store === store).map(({ row }) => row),
    put: (rows) => table.insert(rows.map((row) => write(row.id, row))),
    remove: (ids) => table.insert(ids.map((id) => write(id))),
  };
}
