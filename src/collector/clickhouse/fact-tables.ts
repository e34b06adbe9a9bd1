import type { MapRow } from '../../protocol/collector-api.js';
import type { RowStore } from '../back-end.js';
import { StoreDenied } from '../blob-store.js';
import type { StoredRecord } from '../entry.js';
import { FactBatch } from '../facts/fact-batch.js';
import { changedVersions, Grouping, type MapsDigest } from '../facts/grouping.js';
import { type Facts, FACTS_VERSION } from '../facts/rows.js';
import { DAY_MS, HOUR_MS, timesOf } from '../facts/time.js';
import { GROUPING_VERSION } from '../kinds/index.js';
import type { FactSource } from '../search/fact-source.js';
import { regroup } from '../search/regroup.js';
import { allOf, raw, type Sql, sql } from '../search/sql.js';
import { serial } from '../serial.js';
import { describe } from '../errors.js';
import { isNamed } from './client.js';
import { dayOf, FACT_TABLES, factTable } from './schema.js';
import { hasCode } from './server-error.js';
import { ARRIVAL, isFirstFormat, type RecordsTable, SetupError } from './table.js';
import { type TableBlobs, tableStore } from './table-blobs.js';

const OLDEST_SERVER = '24.8';
const VERSION = `${FACTS_VERSION}.${GROUPING_VERSION}`;
const RECHECK_MS = 10_000;
const RECORDS_AN_INSERT = 20_000;
const CHARS_AN_INSERT = 16 << 20;

/** What the facts were made with: `version` is that of their rules, and `maps` a `MapsDigest`. */
type Note = { id: 'version' | 'maps'; value: unknown };

export const isSetupError = (error: unknown): boolean =>
  error instanceof SetupError || error instanceof StoreDenied || hasCode(error, 'ACCESS_DENIED');

/** Keeps the tables of facts in step with the table of records. */
export class FactTables {
  readonly maps: TableBlobs<MapRow>;
  readonly grouping: Grouping;
  /** Hears why records can't be searched, and `undefined` once they can. */
  onWarning: (text: string | undefined) => void = () => {};
  private readonly notes: RowStore<Note>;
  private readonly inTurn = serial();
  private checked: Promise<void> | undefined;
  private recheckAt = Infinity;
  private filled: Promise<void> | undefined;
  /** The first arrival whose facts this collector couldn't write. */
  private missingFrom = Infinity;
  private groupedWith: MapsDigest | undefined;
  private trimmedAt = -Infinity;

  constructor(readonly records: RecordsTable) {
    this.maps = records.blobs('maps');
    this.notes = tableStore(records.blobs<Note>('state'), 'facts');
    this.grouping = new Grouping((id) => this.maps.read(id));
  }

  /** Stores records with `insert`, and then their facts. Records are stored whatever the set-up lacks. */
  async write(
    records: readonly StoredRecord[],
    insert: (facts: Facts) => Promise<void>,
  ): Promise<void> {
    const miss = (error: unknown): false => {
      if (!isSetupError(error)) throw error;
      this.missingFrom = Math.min(this.missingFrom, Date.now() - HOUR_MS);
      this.filled = undefined;
      return false;
    };
    const isSetUp = await this.check().then(() => true, miss);
    const facts = await this.derive(records, isSetUp);
    await insert(facts);
    if (!isSetUp) return;
    this.trimHourly();
    const isWritten = await this.insert(facts).then(
      () => true,
      (error: unknown) => miss(this.fail(error)),
    );
    // Other collectors may be the ones that search. A failure shows when this one does.
    if (isWritten && this.missingFrom < Infinity) this.complete().catch(() => {});
  }

  /** Resolves once the facts tell of every record. Rejects, with the reason, if they can't. */
  async complete(): Promise<void> {
    await this.check();
    this.filled ??= this.inTurn(() => this.fill());
    await this.filled.catch((error: unknown) => {
      this.filled = undefined;
      throw error;
    });
    this.trimHourly();
  }

  /** Groups errors again if the maps have changed since this collector last looked. */
  async followMaps(source: FactSource): Promise<void> {
    await this.grouping.refresh(await this.maps.list());
    await this.inTurn(async () => {
      const { digest } = this.grouping;
      const versions = changedVersions(this.groupedWith ?? digest, digest);
      if (!versions.length) return;
      await regroup(source, versions);
      await this.notes.put([{ id: 'maps', value: digest }]);
      this.groupedWith = digest;
    });
  }

  /** Runs work that changes facts, while this collector changes no others but by adding records. */
  exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.inTurn(work);
  }

  /** Works out the facts of the records that pass, and counts those. */
  async rebuild(condition = allOf(), onProgress?: (records: number) => void): Promise<number> {
    const { client, sql: table } = this.records;
    const days = await client.rows<{ number: number }>(
      sql`SELECT DISTINCT toUInt16(day) AS number FROM ${table} WHERE ${condition}`,
    );
    let count = 0;
    for (const { number } of days) {
      const records = this.records.select(
        sql`FINAL WHERE day = toDate(toUInt16(${number})) AND ${condition}`,
      );
      for await (const batch of inBatches(records)) {
        await this.insert(await this.derive(batch, true));
        count += batch.length;
        onProgress?.(count);
      }
    }
    return count;
  }

  /** Deletes the facts that pass, which may go by `session` and `received`. */
  async delete(condition: Sql): Promise<void> {
    const { client, name } = this.records;
    for (const table of FACT_TABLES) await client.delete(`${name}_${table}`, condition);
  }

  /** Notes that every record has its facts. */
  markComplete(): Promise<void> {
    return this.notes.put([{ id: 'version', value: VERSION }]);
  }

  /** Makes the tables that are missing. A fault in the set-up is looked at again after a while. */
  check(): Promise<void> {
    if (performance.now() >= this.recheckAt) this.checked = undefined;
    if (!this.checked) this.recheckAt = Infinity;
    this.checked ??= this.setUp().then(
      () => this.onWarning(undefined),
      (error: unknown) => Promise.reject(this.fail(error)),
    );
    return this.checked;
  }

  private fail(error: unknown): unknown {
    this.recheckAt = isSetupError(error) ? performance.now() + RECHECK_MS : 0;
    if (!isSetupError(error)) return error;
    this.onWarning(`records are stored, but can't be searched: ${describe(error)}`);
    return error;
  }

  private async setUp(): Promise<void> {
    const { records } = this;
    const { client, name } = records;
    const [server] = await client.rows<{ version: string }>(sql`SELECT version() AS version`);
    if ((server?.version ?? '').localeCompare(OLDEST_SERVER, 'en', { numeric: true }) < 0) {
      throw new SetupError(
        `that needs ClickHouse ${OLDEST_SERVER} or later, and this is ${server?.version}`,
      );
    }
    const columns = await records.columns();
    if (!columns.length) await records.create();
    if (isFirstFormat(columns)) {
      await widen(records, columns);
      throw new SetupError(`${name} is a table of logspool 0.1; run logspool upgrade-clickhouse`);
    }
    for (const table of FACT_TABLES) {
      const found = await client.rows(
        sql`SELECT 1 FROM system.tables WHERE ${isNamed(`${name}_${table}`, sql`name`)}`,
      );
      if (!found.length) await records.createBeside(factTable(name, table));
    }
  }

  private async fill(): Promise<void> {
    const notes = new Map((await this.notes.list()).map(({ id, value }) => [id, value]));
    const isCurrent = notes.get('version') === VERSION;
    const { missingFrom } = this;
    this.groupedWith ??= (notes.get('maps') as MapsDigest | undefined) ?? [];
    if (!isCurrent) await this.rebuild();
    else if (missingFrom < Infinity) await this.rebuild(sql`${ARRIVAL} >= ${missingFrom}`);
    if (this.missingFrom === missingFrom) this.missingFrom = Infinity;
    if (!isCurrent) await this.markComplete();
  }

  private trimHourly(): void {
    if (performance.now() - this.trimmedAt < HOUR_MS) return;
    this.trimmedAt = performance.now();
    // If it fails, the next hour's does the same work.
    this.trim().catch(() => {});
  }

  /** Facts must not outlive the records that a TTL has deleted. */
  private async trim(): Promise<void> {
    const [oldest] = await this.records.client.rows<{ first: number }>(
      sql`SELECT if(count() = 0, ${Date.now()}, min(${ARRIVAL})) AS first FROM ${this.records.sql}`,
    );
    if (oldest)
      await this.delete(sql`received < ${Math.floor((oldest.first - HOUR_MS) / DAY_MS) * DAY_MS}`);
  }

  private async derive(records: readonly StoredRecord[], usesMaps: boolean): Promise<Facts> {
    const batch = new FactBatch();
    for (const record of records) {
      const times = timesOf(record);
      batch.add({ record, ...times, part: dayOf(times.time), position: 0 });
    }
    if (usesMaps && batch.errorCount) {
      await this.maps.list().then(
        (rows) => this.grouping.refresh(rows),
        (error: unknown) => {
          if (!isSetupError(error)) throw error;
        },
      );
    }
    return batch.finish(this.grouping);
  }

  private async insert(facts: Facts): Promise<void> {
    const { client, name } = this.records;
    await Promise.all(FACT_TABLES.map((table) => client.insert(`${name}_${table}`, facts[table])));
  }
}

/** The records again, in batches of a size that suits an insert. */
export async function* inBatches(
  pieces: AsyncIterable<StoredRecord[]>,
): AsyncGenerator<StoredRecord[]> {
  let batch: StoredRecord[] = [];
  let chars = 0;
  for await (const records of pieces) {
    for (const record of records) batch.push(record);
    chars += JSON.stringify(records).length;
    if (batch.length < RECORDS_AN_INSERT && chars < CHARS_AN_INSERT) continue;
    yield batch;
    [batch, chars] = [[], 0];
  }
  if (batch.length) yield batch;
}

/** Until its upgrade, the first release's table needs the columns that no upgrade could work out. */
async function widen(records: RecordsTable, columns: readonly string[]): Promise<void> {
  // A Distributed or Buffer table would then pass on columns that those behind it lack.
  if (columns.includes('browser') || !(await records.engine()).endsWith('MergeTree')) return;
  const additions = raw(
    'ADD COLUMN IF NOT EXISTS app String, ADD COLUMN IF NOT EXISTS browser String',
  );
  await records.client.run(sql`ALTER TABLE ${records.sql} ${additions}`).catch((error: unknown) => {
    throw new SetupError(
      `${records.name} is a table of logspool 0.1 with no column for their app (${describe(error)}); run logspool upgrade-clickhouse`,
    );
  });
}
