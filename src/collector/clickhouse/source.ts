import { LEVEL_VALUES } from '../../reading/levels.js';
import { INFO } from '../../record/level.js';
import { storable } from '../destinations/format.js';
import type { StoredRecord } from '../entry.js';
import type { Location } from '../facts/rows.js';
import { type Moment, timesOf, unstamped } from '../facts/time.js';
import {
  fromCursor,
  MAX_PAGE_BYTES,
  MOMENT,
  type Page,
  type RecordOrder,
  toCursor,
} from '../search/archive.js';
import type {
  FactSource,
  Filter,
  ListSessions,
  Move,
  Paging,
  SessionKey,
} from '../search/fact-source.js';
import {
  errorCondition,
  inTime,
  ofLoggers,
  ofPeople,
  resumed,
  spanCondition,
} from '../search/filter.js';
import { allOf, raw, type Sql, sql } from '../search/sql.js';
import { inChunks } from './client.js';
import type { FactTables } from './fact-tables.js';
import { folded, mdcPair } from './row.js';
import { ARRIVAL, AT } from './table.js';

const LEVEL_VALUE =
  raw(`transform(upper(level), [${[...LEVEL_VALUES.keys()].map((name) => `'${name}'`).join()}],
  [${[...LEVEL_VALUES.values()].join()}], ${INFO.value})`);

/** Other collectors' inserts take a moment, so a live view stays this far behind. */
const LIVE_DELAY_MS = 2000;

const contentCondition = ({ mdc, text }: Filter): Sql =>
  allOf(
    ...mdc.map(([key, value]) => sql`has(mdc_pairs, ${mdcPair(key, value)})`),
    !!text && sql`position(words, ${folded(text)}) > 0`,
  );

/** Records in the order of `at`, which is one of their times, and then as `compareMoments` has it. */
interface Sequence {
  at: Sql;
  atOf(record: StoredRecord): number;
  order: RecordOrder;
}

/** ClickHouse as one question sees it. */
export class ClickHouseSource implements FactSource {
  readonly spans: Sql;
  readonly people: Sql;
  readonly errors: Sql;
  readonly vitals: Sql;
  readonly sessions: Sql;
  readonly releases: Sql;
  readonly failures: Sql;
  // Counting ids leaves out records that were sent twice.
  readonly recordCount = raw('uniqExactArray(ids)');
  readonly errorCount = raw('uniqExactArray(error_ids)');
  readonly kindId = raw('kind');
  readonly p75 = raw('arraySort(groupArray(value))[toUInt32(ceil(count() * 0.75))]');
  readonly grouping: FactSource['grouping'];

  constructor(
    private readonly facts: FactTables,
    private readonly signal?: AbortSignal,
    private readonly maxSeconds?: number,
  ) {
    const { name } = facts.records;
    this.grouping = facts.grouping;
    this.spans = raw(`${name}_spans`);
    this.releases = this.spans;
    this.people = raw(`${name}_people`);
    this.errors = raw(`(SELECT * FROM ${name}_errors FINAL)`);
    this.vitals = raw(`(SELECT * FROM ${name}_vitals FINAL)`);
    this.sessions = sql`(SELECT session, max(last_at) AS ended FROM ${this.spans} GROUP BY session)`;
    const echoes = sql`
      SELECT kind, session, failure, reporter FROM (
        SELECT kind, session, failure, reporter, row_number() OVER (
          PARTITION BY kind, session, failure ORDER BY sum(repeats) DESC, reporter) AS place
        FROM ${this.errors} WHERE session IN (
          SELECT session FROM ${raw(`${name}_errors`)} GROUP BY session HAVING min(reporter) <> max(reporter))
        GROUP BY kind, session, failure, reporter
      ) WHERE place > 1`;
    this.failures = sql`if((kind, session, failure, reporter) IN (${echoes}), 0, repeats)`;
  }

  hasSpan(condition: Sql): Sql {
    return sql`session IN (SELECT session FROM ${this.spans} WHERE ${condition})`;
  }

  isKind(ids: readonly string[]): Sql {
    return sql`kind IN ${ids}`;
  }

  placeIn(text: string, part: Sql): Sql {
    return sql`position(${text}, ${part})`;
  }

  rows<Row>(query: Sql): Promise<Row[]> {
    return this.facts.records.client.rows<Row>(query, this.signal, this.maxSeconds);
  }

  async records(
    filter: Filter,
    { limit, cursor }: Paging,
    order: RecordOrder,
  ): Promise<Page<string>> {
    const after = fromCursor(cursor, MOMENT);
    const { session, people, kinds } = filter;
    // Only FINAL knows a repeat whose time is its arrival, and it is cheap for few sessions.
    const final = raw(session !== undefined || people.length || kinds ? 'FINAL' : '');
    const from = sql`${final} WHERE ${this.matching(resumed(filter, after, order))}`;
    const { rows, last } = await this.page(
      from,
      { at: AT, atOf: (it) => timesOf(it).at, order },
      limit,
      after,
    );
    return { rows, next: last && toCursor(last) };
  }

  async recordsAfter(filter: Filter, { limit, cursor }: Paging): Promise<Required<Page<string>>> {
    const startOfSecond = (time: number): Moment => ({
      at: time - (time % 1000),
      time: -Number.MAX_SAFE_INTEGER,
      id: '',
    });
    const after = fromCursor(cursor, MOMENT);
    if (!after) return { rows: [], next: toCursor(startOfSecond(Date.now())) };
    const end = startOfSecond(Date.now() - LIVE_DELAY_MS);
    if (end.at <= after.at) return { rows: [], next: toCursor(after) };
    const isNew = allOf(
      this.inSpans(sql`received >= ${after.at}`),
      sql`${ARRIVAL} < ${end.at}`,
      this.matching(filter),
    );
    const sequence: Sequence = { at: ARRIVAL, atOf: (it) => timesOf(it).received, order: 'oldest' };
    const { rows, last } = await this.page(sql`WHERE ${isNew}`, sequence, limit, after);
    return { rows, next: toCursor(last ?? end) };
  }

  sessionsWith(filter: Filter, list: ListSessions, limit: number): Promise<SessionKey[]> {
    return list(
      sql`session IN (SELECT session FROM ${this.facts.records.sql} WHERE ${this.matching(filter)})`,
      limit,
    );
  }

  async hasContent(filter: Filter): Promise<Sql> {
    return sql`(session, id) IN (SELECT session, id FROM ${this.facts.records.sql}
      WHERE error_group != '' AND ${contentCondition(filter)})`;
  }

  async readLinks<Result>(
    links: readonly string[],
    use: (record: StoredRecord) => Promise<Result>,
  ): Promise<Map<string, Result>> {
    const results = new Map<string, Result>();
    for (const some of links.length ? inChunks(links) : []) {
      const places = some.map((link) => ({ link, ...unstamped<Location>(link) }));
      const byId = new Map(
        places.map(({ id, value, link }) => [storable(`${value[0]}\n${id}`), link]),
      );
      // Each condition is a part of the table's key.
      const isOne = sql`day IN (SELECT toDate(toUInt16(arrayJoin(${places.map(({ value }) => value[1])}))))
        AND session IN ${places.map(({ value }) => value[0])} AND id IN ${places.map(({ id }) => id)}`;
      for await (const records of this.select(sql`WHERE ${isOne}`)) {
        for (const record of records) {
          const link = byId.get(`${record.session}\n${record.id}`);
          if (link) results.set(link, await use(record));
        }
      }
    }
    return results;
  }

  /** A later row with the same key replaces the earlier. */
  async move(moves: readonly Move[]): Promise<void> {
    const { client, name } = this.facts.records;
    for (const some of inChunks(moves)) {
      const signatures = some.map(({ signature }) => signature);
      await client.run(sql`INSERT INTO ${raw(`${name}_errors`)}
        SELECT * REPLACE (transform(signature, ${signatures}, ${some.map(({ to }) => to)}, '') AS kind)
        FROM ${this.errors} WHERE signature IN ${signatures}`);
    }
  }

  private select(clauses: Sql): AsyncGenerator<StoredRecord[]> {
    return this.facts.records.select(clauses, this.signal, this.maxSeconds);
  }

  /** The records' table is sorted by day and session, so this spares reading the others. */
  private inSpans(condition: Sql): Sql {
    return sql`(day, session) IN (SELECT toDate(toUInt16(part)), session FROM ${this.spans} WHERE ${condition})`;
  }

  /** The condition on the table of records. */
  private matching(filter: Filter): Sql {
    const { session, people, kinds, level, app, environment, version, from, to } = filter;
    const spans = spanCondition(this, filter);
    const hasApp = (key: string, value?: string): Sql | false =>
      value !== undefined && sql`JSONExtractString(app, ${key}) = ${value}`;
    const errors = kinds && sql`FROM ${this.errors} WHERE ${errorCondition(this, filter)}`;
    return allOf(
      session !== undefined && sql`session = ${session}`,
      (from ?? to ?? app ?? environment) !== undefined &&
        sql`day IN (SELECT DISTINCT toDate(toUInt16(part)) FROM ${this.spans} WHERE ${spans})`,
      people.length > 0 && this.inSpans(spans),
      people.length > 0 &&
        sql`(session, id) IN (SELECT session, arrayJoin(ids) FROM ${this.spans} WHERE ${ofPeople(this, filter)})`,
      errors && sql`(day, session, id) IN (SELECT toDate(toUInt16(part)), session, id ${errors})`,
      inTime(filter, AT),
      version !== undefined && sql`version = ${version}`,
      hasApp('name', app),
      hasApp('environment', environment),
      level && sql`${LEVEL_VALUE} >= ${level.value}`,
      ofLoggers(filter),
      contentCondition(filter),
    );
  }

  /** The records that follow `start`. `last` is set if there are more. */
  private async page(
    from: Sql,
    { at, atOf, order }: Sequence,
    limit: number,
    start: Moment | undefined,
  ): Promise<{ rows: string[]; last?: Moment }> {
    const [beyond, direction] =
      order === 'oldest' ? [raw('>'), raw('ASC')] : [raw('<'), raw('DESC')];
    const rows: string[] = [];
    const seen = new Set<string>();
    let after = start;
    let chars = 0;
    // Repeats may leave a query's rows short of a page, and then another query goes on.
    for (let count = Infinity; count > limit;) {
      const isNext =
        after &&
        sql`(${at}, time_ms, length(id), id) ${beyond} (${after.at}, ${after.time}, ${Buffer.byteLength(after.id)}, ${after.id})`;
      const sorted = sql`${from} AND ${allOf(isNext)}
        ORDER BY ${at} ${direction}, time_ms ${direction}, length(id) ${direction}, id ${direction} LIMIT ${limit + 1}`;
      count = 0;
      for await (const records of this.select(sorted)) {
        count += records.length;
        for (const record of records) {
          const isRepeat = seen.has(record.id);
          if (!isRepeat && (rows.length === limit || chars > MAX_PAGE_BYTES))
            return { rows, last: after };
          after = { at: atOf(record), time: Date.parse(record.time), id: record.id };
          if (isRepeat) continue;
          const line = JSON.stringify(record);
          seen.add(record.id);
          rows.push(line);
          chars += line.length;
        }
      }
    }
    return { rows };
  }
}
