import { FIRST_COLUMNS, ORIGIN_COLUMNS, type RecordRow, toRecord, toRow } from './row.js';
import { RecordsTable } from './table.js';

const ROWS_AN_INSERT = 50_000;
const CHARS_AN_INSERT = 32 << 20;

/** Where an upgrade leaves the first release's table. */
export const formerTable = ({ client, name }: RecordsTable): RecordsTable =>
  new RecordsTable(client, `${name}_v1`);

/** Collectors write to the new table from this moment. One that is made beforehand is used. */
async function swap(table: RecordsTable): Promise<void> {
  const next = new RecordsTable(table.client, `${table.name}_next`);
  await next.create();
  if (!(await next.shape()).isCurrent)
    throw new Error(`${next.name} lacks some of today's columns`);
  await table.client.run(
    `RENAME TABLE ${table.name} TO ${formerTable(table).name}, ${next.name} TO ${table.name}`,
  );
}

/** The rows pass through here, since SQL can't work out a group of errors. */
async function copy(
  from: RecordsTable,
  to: RecordsTable,
  onProgress: (rows: number) => void,
): Promise<number> {
  const shape = await from.shape();
  const columns = [...FIRST_COLUMNS, ...ORIGIN_COLUMNS.filter(shape.has)];
  const arrival = shape.has('received') ? 'received' : 'now()';
  const query = `SELECT ${columns.join(', ')}, toUInt32(${arrival}) AS arrival FROM ${from.name}`;
  let batch: Record<string, unknown>[] = [];
  let chars = 0;
  let copied = 0;
  async function flush(): Promise<void> {
    if (!batch.length) return;
    await to.insert(batch, ['received']);
    copied += batch.length;
    onProgress(copied);
    batch = [];
    chars = 0;
  }

  const reading = new AbortController();
  try {
    for await (const rows of from.client.stream<RecordRow & { arrival: number }>(
      query,
      reading.signal,
    )) {
      for (const row of rows) {
        // The stored JSON stays as it is, byte for byte.
        const { mdc, data, error, arrival } = row;
        batch.push({
          ...toRow(toRecord(row)),
          mdc,
          data,
          error,
          received: `${arrival}`.padStart(10, '0'),
        });
        chars += row.message.length + mdc.length + data.length + error.length;
      }
      if (batch.length >= ROWS_AN_INSERT || chars >= CHARS_AN_INSERT) await flush();
    }
  } finally {
    reading.abort();
  }
  await flush();
  return copied;
}

/**
 * Replaces the first release's table by today's, and copies its rows, while collectors run. Repeats
 * merge, so an upgrade that broke off is simply run again. Gives undefined if there is nothing to do.
 */
export async function upgrade(
  table: RecordsTable,
  onProgress: (rows: number) => void,
): Promise<number | undefined> {
  const shape = await table.shape();
  if (!shape.exists) throw new Error(`there is no table ${table.name}`);
  if (!shape.isCurrent) await swap(table);
  const former = formerTable(table);
  return (await former.shape()).exists ? copy(former, table, onProgress) : undefined;
}
