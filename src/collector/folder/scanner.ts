// Reads from the files what no fact tells. The index says which blocks are worth reading.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { recordTest } from '../../reading/query/conditions.js';
import { storable } from '../destinations/format.js';
import type { StoredRecord } from '../entry.js';
import { type Moment, timesOf } from '../facts/time.js';
import { userOf } from '../../reading/users.js';
import type { Dialect, Filter } from '../search/fact-source.js';
import { errorCondition, ofRelease, spanCondition, spanInTime } from '../search/filter.js';
import { allOf, type Sql, sql } from '../search/sql.js';
import type { IndexDatabase } from './database.js';
import { BLOCK_BYTES, type IndexedFile, toPair } from './indexer.js';
import { candidateLines, linePattern, sessionOfLine } from './line-pattern.js';
import { NEWLINE, parseStored, readBytes } from './stored-lines.js';
import type { Block } from './write-facts.js';

/** A scan lets other questions have the thread after this long. */
const TURN_MS = 10;
const MAX_PATTERN_SESSIONS = 100;

/** One question's view of the folder. */
export interface Folder {
  database: IndexDatabase;
  dialect: Dialect;
  files: ReadonlyMap<number, IndexedFile>;
  /** Whether the question's time is up. */
  isLate(): boolean;
}

/** A record that matches. `end` is where its line ends in the file. */
export interface Match extends Moment {
  session: string;
  line: string;
  received: number;
  end: number;
}

/** Names a line or a block among those of all files. */
export const placeOf = (part: number, position: number): string => `${part}:${position}`;
export const PLACE = sql`(part || ':' || position)`;

/** The spans whose MDC values may be the filter's. */
export const mayHaveMdc = ({ mdc }: Pick<Filter, 'mdc'>): Sql =>
  allOf(
    ...mdc.map(
      ([key, value]) =>
        sql`(session, part) IN (SELECT session, part FROM mdc WHERE pair = ${toPair(key, value)})`,
    ),
  );

/** The blocks of the spans that pass, each with the `session` of its span. */
const blocksOfSpans = (condition: Sql): Sql => sql`
  SELECT session, blocks.* FROM (SELECT session, part AS file, first_position, last_position FROM spans WHERE ${condition})
  JOIN blocks ON part = file AND number BETWEEN first_position / ${BLOCK_BYTES} AND last_position / ${BLOCK_BYTES}`;

/** Finds the records of one filter. */
export class Scanner {
  private readonly pattern: RegExp | undefined;
  private readonly passes: (record: StoredRecord) => boolean;
  /** For each of the filter's people, their users in each session. */
  private readonly visits: Map<string, Set<string>>[];
  /** Under a filter by kind, where the matching errors start in each block. */
  private readonly errors: Map<string, number[]> | undefined;
  private turnEnds = performance.now() + TURN_MS;

  constructor(
    private readonly folder: Folder,
    private readonly filter: Filter,
  ) {
    const { people, session, kinds } = filter;
    this.passes = recordTest({ ...filter, from: undefined, to: undefined });
    this.visits = people.map((name) => this.visitsOf(name));
    const sessions = session === undefined ? [...(this.visits[0]?.keys() ?? [])] : [session];
    this.pattern = linePattern(filter, sessions.length > MAX_PATTERN_SESSIONS ? [] : sessions);
    this.errors = kinds && this.findErrors();
  }

  /** Whether the facts narrow the search to few blocks, and if so, those blocks. */
  fewBlocks(): Block[] | undefined {
    const { folder, filter, errors } = this;
    const { database, dialect } = folder;
    if (errors) {
      const places = [...errors.keys()].map((place) => place.split(':').map(Number));
      return places.flatMap((place) =>
        database.all<Block>('SELECT * FROM blocks WHERE part = ? AND number = ?', ...place),
      );
    }
    if (filter.session === undefined && !filter.people.length && !filter.mdc.length)
      return undefined;
    const blocks = blocksOfSpans(allOf(spanCondition(dialect, filter), mayHaveMdc(filter)));
    return database.select(
      sql`SELECT * FROM (${blocks}) WHERE ${this.blockCondition} GROUP BY part, number`,
    );
  }

  /** The blocks that may hold a match, as far as they and their files tell. */
  get blockCondition(): Sql {
    const { filter } = this;
    const { level } = filter;
    return allOf(
      spanInTime(filter),
      level && sql`highest_level >= ${level.value}`,
      sql`+part IN (SELECT part FROM releases WHERE ${ofRelease(filter)})`,
    );
  }

  /** The matches in a block, in the file's order. Sessions for which `isWanted` says no may be passed over. */
  async scan(block: Block, isWanted?: (session: string) => boolean): Promise<Match[]> {
    if (performance.now() > this.turnEnds) {
      await nextTurn();
      this.turnEnds = performance.now() + TURN_MS;
    }
    const { part, number, first_byte, end_byte } = block;
    const file = this.folder.files.get(part);
    if (!file) return [];
    const bytes = readBytes(file.path, first_byte, end_byte);
    const starts = this.errors
      ? (this.errors.get(placeOf(part, number)) ?? []).map((position) => position - first_byte)
      : candidateLines(bytes, this.pattern);
    const matches: Match[] = [];
    for (const start of starts) {
      const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
      const line = bytes.toString('utf8', start, end).trimEnd();
      const session = isWanted && sessionOfLine(line);
      if (session !== undefined && !isWanted?.(session)) continue;
      const match = this.test(line, file, first_byte + end);
      if (match) matches.push(match);
    }
    return matches;
  }

  private test(line: string, { written }: IndexedFile, end: number): Match | undefined {
    const record = parseStored(line);
    if (!record || !this.passes(record)) return undefined;
    const { from = -Infinity, to = Infinity } = this.filter;
    const { at, time, received } = timesOf(record, written);
    const session = storable(record.session);
    const isTheirs = (visits: Map<string, Set<string>>): boolean =>
      !!visits.get(session)?.has(storable(userOf(record.mdc) ?? ''));
    const isMatch = at >= from && at <= to && this.visits.every(isTheirs);
    return isMatch ? { at, time, id: record.id, session, line, received, end } : undefined;
  }

  private visitsOf(name: string): Map<string, Set<string>> {
    const visits = new Map<string, Set<string>>();
    const rows = this.folder.database.all<{ session: string; user: string }>(
      'SELECT session, user FROM people WHERE name = ?',
      name,
    );
    for (const { session, user } of rows)
      visits.set(session, (visits.get(session) ?? new Set<string>()).add(user));
    return visits;
  }

  private findErrors(): Map<string, number[]> {
    const { database, dialect } = this.folder;
    const rows = database.select<{ part: number; number: number; positions: string }>(sql`
      SELECT part, position / ${BLOCK_BYTES} AS number, json_group_array(position ORDER BY position) AS positions
      FROM errors WHERE ${errorCondition(dialect, this.filter)} GROUP BY part, number`);
    return new Map(
      rows.map(({ part, number, positions }) => [
        placeOf(part, number),
        JSON.parse(positions) as number[],
      ]),
    );
  }
}
