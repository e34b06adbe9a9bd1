// node-sqlite3-wasm needs no compiler and takes 1.4 MB. Three things in its source shape this file:
// - It locks by making a folder, which a kill leaves behind. The collector's own lock is the real one.
// - It takes that folder for another's lock too, so it would never roll a journal back. A write-ahead
//   log is recovered without asking, and works without shared memory under an exclusive lock.
// - It sorts in memory, so tables are keyed in the order in which questions group them.
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import sqlite, { type BindValues, type Database, type Statement } from 'node-sqlite3-wasm';
import { crc32 } from '../../channel/exit/gzip-now.js';
import { attempt } from '../../platform/attempt.js';
import { storable } from '../destinations/format.js';
import { MAX_TAGS } from '../facts/fact-batch.js';
import { FACTS_VERSION, type SpanRow } from '../facts/rows.js';
import { GROUPING_VERSION } from '../kinds/index.js';
import type { Sql, SqlValue } from '../search/sql.js';
import { SCHEMA } from './schema.js';

const VERSION = FACTS_VERSION * 1000 + GROUPING_VERSION;
const MAX_CACHE_BYTES = 48 << 20;
const MIN_CACHE_BYTES = 1 << 20;

type Value = string | number | null;

const toParameter = (value: Value): Value => (typeof value === 'string' ? storable(value) : value);

function mergeTags(one: unknown, other: unknown): string {
  if (one === other) return String(one);
  const tags = JSON.parse(String(one)) as SpanRow['tags'];
  let count = Object.keys(tags).length;
  for (const [tag, at] of Object.entries(JSON.parse(String(other)) as SpanRow['tags'])) {
    if (tag in tags || count++ < MAX_TAGS) tags[tag] = Math.min(tags[tag] ?? at, at);
  }
  return JSON.stringify(tags);
}

function p75(json: unknown): number {
  const values = Float64Array.from(JSON.parse(String(json)) as number[]).sort();
  return values[Math.ceil(values.length * 0.75) - 1] ?? 0;
}

/** As ClickHouse's `CRC32`. */
const checksum = (text: unknown): number => crc32(Buffer.from(String(text))) >>> 0;

/** Whether only a new index helps. */
export const isDamage = (error: unknown): boolean =>
  error instanceof sqlite.SQLite3Error &&
  /malformed|not a database|no such table/.test(error.message);

/** A folder's index. One that is damaged or of another version is begun anew. */
export class IndexDatabase {
  private connection: Database | undefined;
  private readonly statements = new Map<string, Statement>();
  private readonly path: string;

  constructor(
    private readonly folder: string,
    private readonly cacheBytes: number,
  ) {
    this.path = join(folder, 'index.sqlite');
  }

  /** The rows of a question's query. */
  select<Row>(query: Sql): Row[] {
    const values: Value[] = [];
    const text = query.render((value: SqlValue) => {
      if (typeof value !== 'object') return `?${values.push(toParameter(value))}`;
      return `(SELECT value FROM json_each(?${values.push(JSON.stringify(value.map(toParameter)))}))`;
    });
    return this.database.all(text, values) as Row[];
  }

  /** For a statement that is run often. Its text is fixed. */
  run(text: string, ...values: Value[]): void {
    this.using(text, (statement) => statement.run(values.map(toParameter)));
  }

  all<Row>(text: string, ...values: Value[]): Row[] {
    return this.using(text, (statement) => statement.all(values.map(toParameter)) as Row[]);
  }

  /** For more rows than memory should hold. */
  each<Row>(text: string, values: BindValues, use: (row: Row) => void): void {
    this.using(text, (statement) => {
      for (const row of statement.iterate(values)) use(row as Row);
    });
  }

  transaction(work: () => void): void {
    const { database } = this;
    database.exec('BEGIN');
    try {
      work();
      database.exec('COMMIT');
    } finally {
      if (database.inTransaction) database.exec('ROLLBACK');
    }
  }

  /** Rewrites the file, since free pages and the log still hold the text of deleted rows. */
  scrub(): void {
    const copy = `${this.path}.copy`;
    try {
      this.database.run('VACUUM INTO ?', copy);
      this.close();
      rmSync(`${this.path}-wal`, { force: true });
      renameSync(copy, this.path);
    } catch {
      // With no room for a copy, the text must go all the same.
      this.destroy();
    }
  }

  destroy(): void {
    this.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  close(): void {
    const { connection } = this;
    this.connection = undefined;
    for (const statement of this.statements.values()) statement.finalize();
    this.statements.clear();
    connection?.close();
  }

  private using<Result>(text: string, use: (statement: Statement) => Result): Result {
    const statement = this.statements.get(text) ?? this.database.prepare(text);
    this.statements.set(text, statement);
    try {
      return use(statement);
    } catch (error) {
      // The library can't bind a statement again once it has failed, and throws as it ends one.
      this.statements.delete(text);
      attempt(() => statement.finalize());
      throw error;
    }
  }

  private get database(): Database {
    return this.connection ?? this.open();
  }

  private open(): Database {
    for (const left of ['.lock', '.copy', '.copy.lock', '.copy-journal']) {
      rmSync(this.path + left, { recursive: true, force: true });
    }
    if (!existsSync(this.path)) rmSync(this.folder, { recursive: true, force: true });
    mkdirSync(this.folder, { recursive: true });
    const database = new sqlite.Database(this.path);
    this.connection = database;
    try {
      const cacheBytes = Math.max(Math.min(this.cacheBytes, MAX_CACHE_BYTES), MIN_CACHE_BYTES);
      database.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;
        PRAGMA synchronous = NORMAL; PRAGMA cache_size = -${cacheBytes >> 10};
        PRAGMA wal_autocheckpoint = 8000; PRAGMA journal_size_limit = ${32 << 20}`);
      database.function('merge_tags', mergeTags, { deterministic: true });
      database.function('p75', p75, { deterministic: true });
      database.function('CRC32', checksum, { deterministic: true });
      const version = database.get('PRAGMA user_version')?.user_version;
      if (!version)
        this.transaction(() => database.exec(`${SCHEMA}; PRAGMA user_version = ${VERSION}`));
      if (!version || version === VERSION) return database;
    } catch (error) {
      this.close();
      throw error;
    }
    this.destroy();
    return this.open();
  }
}
