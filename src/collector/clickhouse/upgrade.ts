import type { StoredRecord } from '../entry.js';
import { timesOf } from '../facts/time.js';
import { sql } from '../search/sql.js';
import { type FactTables, inBatches } from './fact-tables.js';
import { type RecordRow, toRecord, toRow } from './row.js';
import { recordsTable } from './schema.js';
import { ARRIVAL, isFirstFormat, RecordsTable } from './table.js';

/** Where an upgrade leaves the first release's table. */
export const formerTable = ({ client, name }: RecordsTable): RecordsTable =>
  new RecordsTable(client, `${name}_v1`);

const nextTable = ({ client, name }: RecordsTable): RecordsTable =>
  new RecordsTable(client, `${name}_next`);

/**
 * Puts today's table in the place of the first release's, one name at a time, since a replicated
 * database renames no two in one statement. A `_next` table that is made beforehand is used.
 */
async function swap(table: RecordsTable): Promise<void> {
  const { client } = table;
  const next = nextTable(table);
  if (isFirstFormat(await table.columns())) {
    if (!(await next.columns()).length) await table.createBeside(recordsTable(next.name));
    if (isFirstFormat(await next.columns()))
      throw new Error(`${next.name} lacks some of today's columns`);
    // In one step, so that a running collector never finds the name free and makes a table of its own.
    await client.run(sql`EXCHANGE TABLES ${table.sql} AND ${next.sql}`);
  }
  if (isFirstFormat(await next.columns()))
    await client.run(sql`RENAME TABLE ${next.sql} TO ${formerTable(table).sql}`);
}

/** The stored JSON of each record, which is copied byte for byte. */
const originals = new WeakMap<StoredRecord, Pick<RecordRow, 'mdc' | 'data' | 'error'>>();

async function* recordsOf(
  table: RecordsTable,
  columns: readonly string[],
): AsyncGenerator<StoredRecord[]> {
  const query = columns.includes('received')
    ? sql`SELECT *, ${ARRIVAL} AS arrival FROM ${table.sql}`
    : sql`SELECT *, ${Math.floor(Date.now() / 1000) * 1000} AS arrival FROM ${table.sql}`;
  for await (const rows of table.client.stream<RecordRow>(query)) {
    yield rows.map((row) => {
      const { mdc, data, error } = row;
      const record = toRecord(row);
      originals.set(record, { mdc, data, error });
      return record;
    });
  }
}

/** The rows pass through here, since SQL can't work out a kind of error. */
async function copy(
  from: RecordsTable,
  facts: FactTables,
  onProgress: (rows: number) => void,
): Promise<number> {
  const columns = await from.columns();
  let copied = 0;
  for await (const records of columns.length ? inBatches(recordsOf(from, columns)) : []) {
    await facts.write(records, ({ errors }) => {
      const kinds = new Map(errors.map(({ id, kind }) => [id, kind]));
      return facts.records.insert(
        records.map((it) => ({
          ...toRow(it, timesOf(it).received, kinds.get(it.id)),
          ...originals.get(it),
        })),
      );
    });
    copied += records.length;
    onProgress(copied);
  }
  return copied;
}

/**
 * Brings the tables up to date while collectors run: it replaces the first release's table and copies
 * its rows, and works out the facts of all others. Repeats merge, so it can always be run again.
 * Resolves with the number of rows that it has copied.
 */
export async function upgrade(
  facts: FactTables,
  onProgress: (rows: number) => void,
): Promise<number> {
  const { records } = facts;
  if (!(await records.columns()).length) throw new Error(`there is no table ${records.name}`);
  await swap(records);
  await facts.check();
  const indexed = await facts.rebuild(undefined, onProgress);
  await facts.markComplete();
  return copy(formerTable(records), facts, (rows) => onProgress(indexed + rows));
}
