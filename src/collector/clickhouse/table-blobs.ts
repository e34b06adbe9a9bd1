import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { RowStore } from '../back-end.js';
import { type Refusal, unavailable } from '../refusal.js';
import { type BlobStore, StoreDenied } from '../blob-store.js';
import { raw, type Sql, sql } from '../search/sql.js';
import { describe } from '../errors.js';
import { type Client, inChunks } from './client.js';
import { hasCode } from './server-error.js';

const REVISIONS_A_MS = 1000;

function toRefusal(what: string, error: unknown): Refusal {
  const message = `ClickHouse ${what}: ${describe(error)}`;
  return hasCode(error, 'ACCESS_DENIED') ? new StoreDenied(message) : unavailable(message);
}

/** Blobs in a table. `details` is the row as JSON, or empty once removed; `content` is base64 of gzip. */
export class TableBlobs<Row extends { id: string }> implements BlobStore<Row> {
  private lastRevision = 0;

  constructor(
    private readonly client: Client,
    private readonly table: string,
    private readonly create: () => Promise<void>,
  ) {}

  /** With a `prefix`, only those whose ids begin with it. */
  async list(signal?: AbortSignal, prefix = ''): Promise<Row[]> {
    const rows = await this.select<{ latest: string }>(
      sql`SELECT argMax(details, revision) AS latest FROM ${raw(this.table)}
        WHERE startsWith(id, ${prefix}) GROUP BY id HAVING latest != ''`,
      signal,
    );
    return rows.map(({ latest }) => JSON.parse(latest) as Row);
  }

  async read(id: string): Promise<Buffer | undefined> {
    const [row] = await this.select<{ content: string }>(
      sql`SELECT content FROM ${raw(this.table)} WHERE id = ${id} ORDER BY revision DESC LIMIT 1`,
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
    for (const some of inChunks(ids)) {
      await this.client.delete(this.table, sql`id IN ${some} AND revision <= ${this.lastRevision}`);
    }
  }

  private select<Found>(query: Sql, signal?: AbortSignal): Promise<Found[]> {
    return this.client.rows<Found>(query, signal).catch((error: unknown) => {
      throw toRefusal(`can't read ${this.table}`, error);
    });
  }

  async insert(rows: object[]): Promise<void> {
    const revision = Math.max(Date.now() * REVISIONS_A_MS, this.lastRevision + 1);
    this.lastRevision = revision;
    const { client, table } = this;
    const revised = rows.map((row) => ({ ...row, revision }));
    try {
      await client.insert(table, revised).catch(async (error: unknown) => {
        if (!hasCode(error, 'UNKNOWN_TABLE')) throw error;
        await this.create();
        await client.insert(table, revised);
      });
    } catch (error) {
      throw toRefusal(`can't write to ${this.table}`, error);
    }
  }
}

/** The rows of one store, among those of the others. */
export function tableStore<Row extends { id: string }>(
  table: TableBlobs<Row>,
  store: string,
): RowStore<Row> {
  const write = (id: string, row?: Row): object => ({
    id: `${store}/${id}`,
    details: row ? JSON.stringify(row) : '',
    content: '',
  });
  return {
    list: () => table.list(undefined, `${store}/`),
    put: (rows) => table.insert(rows.map((row) => write(row.id, row))),
    remove: (ids) => table.insert(ids.map((id) => write(id))),
  };
}
