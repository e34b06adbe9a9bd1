import { HEALTH_LOGGER } from '../../protocol/health.js';
import type { LogRecord } from '../../record/record.js';
import type { Search } from '../search/archive.js';
import { errorGroupOf } from '../search/error-kind.js';
import { literal, literals } from './client.js';
import { allOf, conditionsOf, IS_AT_ERROR_LEVEL } from './conditions.js';
import { FIRST_COLUMNS, ORIGIN_COLUMNS, type RecordRow, toRecord } from './row.js';
import type { RecordsTable, Shape } from './table.js';

/** On the first release's table, a group of errors is asked for by the ids of its newest records. */
const MAX_GROUP_IDS = 10_000;

/** The queries of one search, under its limit on time. */
export class Reading {
  constructor(
    private readonly records: RecordsTable,
    readonly shape: Shape,
    private readonly signal: AbortSignal,
    private readonly maxSeconds?: number,
  ) {}

  get table(): string {
    return this.records.name;
  }

  rows<Row>(query: string): Promise<Row[]> {
    return this.records.client.rows<Row>(query, this.signal, this.maxSeconds);
  }

  /** The records that `SELECT … FROM table` gives with those clauses after it. */
  async *select(clauses: string): AsyncGenerator<LogRecord[]> {
    const columns = [...FIRST_COLUMNS, ...ORIGIN_COLUMNS.filter(this.shape.has)];
    const query = `SELECT ${columns.join(', ')} FROM ${this.table} ${clauses}`;
    for await (const rows of this.records.client.stream<RecordRow>(
      query,
      this.signal,
      this.maxSeconds,
    )) {
      yield rows.map(toRecord);
    }
  }

  /** Sorts records by time. The day changes no order, but lets ClickHouse stop reading early. */
  orderBy(direction: 'ASC' | 'DESC'): string {
    const keys = this.shape.isCurrent ? ['day', ...RECORD_ORDER] : RECORD_ORDER;
    return `ORDER BY ${keys.map((key) => `${key} ${direction}`).join(', ')}`;
  }

  /** The search as a condition. */
  async where(search: Search): Promise<string> {
    const conditions = conditionsOf(search, this.shape);
    if (this.shape.isCurrent || search.error === undefined) return allOf(conditions);
    const ids: string[] = [];
    for await (const { record } of this.groupErrors(search)) {
      if (ids.push(record.id) === MAX_GROUP_IDS) break;
    }
    return allOf([...conditions, ids.length ? `id IN ${literals(ids)}` : '0']);
  }

  /** For the first release's table: each matching error once, newest first, and its group. */
  async *groupErrors(search: Search): AsyncGenerator<{ record: LogRecord; group: string }> {
    const mayBeError = `(${IS_AT_ERROR_LEVEL} OR logger = ${literal(HEALTH_LOGGER)})`;
    const where = allOf([mayBeError, ...conditionsOf(search, this.shape)]);
    const sorted = this.select(`WHERE ${where} ${this.orderBy('DESC')}`);
    for await (const records of withoutRepeats(sorted)) {
      for (const record of records) {
        const group = errorGroupOf(record);
        if (group && group === (search.error ?? group)) yield { record, group };
      }
    }
  }
}

/** Within a millisecond, a writer's records go by their number, and `w:9` is shorter than `w:10`. */
export const RECORD_ORDER = ['time_ms', 'length(id)', 'id'];

/** Sorted, repeats are neighbours. Dropping them here costs far less than `FINAL`. */
export async function* withoutRepeats(
  sorted: AsyncIterable<LogRecord[]>,
): AsyncGenerator<LogRecord[]> {
  let lastId: string | undefined;
  for await (const records of sorted) {
    yield records.filter(({ id }, index) => id !== (records[index - 1]?.id ?? lastId));
    lastId = records.at(-1)?.id ?? lastId;
  }
}
