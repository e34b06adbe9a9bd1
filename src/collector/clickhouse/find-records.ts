import type { LogRecord } from '../../record/record.js';
import {
  fromCursor,
  MAX_PAGE_BYTES,
  type Page,
  type PageRequest,
  type RecordOrder,
  type Search,
  toCursor,
} from '../search/archive.js';
import { literal } from './client.js';
import { type Reading, RECORD_ORDER, withoutRepeats } from './reading.js';

/** The last record of a page. */
type Place = { time: number; id: string };

const placeOf = ({ time, id }: LogRecord): Place => ({ time: Date.parse(time), id });

function beyond({ time, id }: Place, order: RecordOrder): string {
  const key = `(${time}, ${Buffer.byteLength(id)}, ${literal(id)})`;
  return `(${RECORD_ORDER.join(', ')}) ${order === 'oldest' ? '>' : '<'} ${key}`;
}

/** The search, narrowed to the time that is still to come. */
function resumed(search: Search, after: Place | undefined, order: RecordOrder): Search {
  if (!after) return search;
  if (order === 'oldest')
    return { ...search, from: Math.max(after.time, search.from ?? -Infinity) };
  return { ...search, to: Math.min(after.time, search.to ?? Infinity) };
}

/** A page of matching records, in the order of their time. */
export async function findRecords(
  reading: Reading,
  search: Search,
  { limit, cursor }: PageRequest,
  order: RecordOrder,
): Promise<Page<string>> {
  let after = fromCursor(cursor, { time: 0, id: '' });
  const rows: string[] = [];
  let size = 0;
  // Repeats may leave a query's rows short of a page, and then another query goes on.
  for (let count = Infinity; count > limit;) {
    const where = await reading.where(resumed(search, after, order));
    const clauses = `WHERE ${where} AND ${after ? beyond(after, order) : 1}
      ${reading.orderBy(order === 'oldest' ? 'ASC' : 'DESC')} LIMIT ${limit + 1}`;
    count = 0;
    for await (const records of reading.select(clauses)) {
      count += records.length;
      for (const record of records) {
        if (record.id === after?.id) continue;
        if (after && (rows.length === limit || size > MAX_PAGE_BYTES))
          return { rows, next: toCursor(after) };
        const line = JSON.stringify(record);
        rows.push(line);
        size += Buffer.byteLength(line);
        after = placeOf(record);
      }
    }
  }
  return { rows };
}

/** The NDJSON of one session in the order of time, or of all sessions in none. */
export async function* allRecords(reading: Reading, session?: string): AsyncGenerator<string> {
  const clauses =
    session === undefined
      ? 'FINAL'
      : `WHERE session = ${literal(session)} ${reading.orderBy('ASC')}`;
  for await (const records of withoutRepeats(reading.select(clauses))) {
    yield records.map((record) => `${JSON.stringify(record)}\n`).join('');
  }
}
