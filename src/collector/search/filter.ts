// A search as conditions on the facts.
import { MAX_AHEAD_MS, type Moment } from '../facts/time.js';
import { namesUser } from '../../reading/users.js';
import type { RecordOrder, ReleaseSearch, Search } from './archive.js';
import type { Dialect, FactSource, Filter } from './fact-source.js';
import { allOf, anyOf, raw, type Sql, sql } from './sql.js';

const RECENT_MS = 3_600_000;

/** An id from before the maps arrived, as in a link that was sent then, stands for today's kinds. */
export async function currentKinds(source: FactSource, id: string): Promise<string[]> {
  const { errors, kindId } = source;
  const own = await source.rows(sql`SELECT 1 FROM ${errors} WHERE ${source.isKind([id])} LIMIT 1`);
  if (own.length) return [id];
  const later = await source.rows<{ kind_id: string }>(
    sql`SELECT ${kindId} AS kind_id FROM ${errors} WHERE alias = ${id} GROUP BY kind`,
  );
  return later.map(({ kind_id }) => kind_id);
}

export async function toFilter(source: FactSource, search: Search): Promise<Filter> {
  const { user, error, mdc, ...rest } = search;
  const names = mdc.filter(namesUser).map(([, value]) => value);
  return {
    ...rest,
    mdc: mdc.filter((pair) => !namesUser(pair)),
    people: user === undefined ? names : [user, ...names],
    kinds: error === undefined ? undefined : await currentKinds(source, error),
  };
}

/** Whether it asks for something that only the records themselves tell. */
export const asksForContent = ({ text, mdc }: Filter): boolean => !!text || mdc.length > 0;

const equals = (column: string, value: string | undefined): Sql | undefined =>
  value === undefined ? undefined : sql`${raw(column)} = ${value}`;

export const ofRelease = ({ app, environment, version }: ReleaseSearch): Sql =>
  allOf(equals('app', app), equals('environment', environment), equals('version', version));

/** Whether the time from `first` to `last` reaches into the searched one. */
export const inTime = ({ from, to }: ReleaseSearch, first = raw('at'), last = first): Sql =>
  allOf(from !== undefined && sql`${last} >= ${from}`, to !== undefined && sql`${first} <= ${to}`);

export const spanInTime = (search: ReleaseSearch): Sql =>
  inTime(search, raw('first_at'), raw('last_at'));

export const ofPeople = (dialect: Dialect, { people }: Filter): Sql =>
  allOf(
    ...people.map(
      (name) =>
        sql`(session, user) IN (SELECT session, user FROM ${dialect.people} WHERE name = ${name})`,
    ),
  );

export function ofLoggers({ loggers }: Filter): Sql | false {
  const isWithin = (name: string): Sql =>
    sql`logger = ${name} OR (logger >= ${`${name}.`} AND logger < ${`${name}/`})`;
  return loggers.length > 0 && anyOf(...loggers.map(isWithin));
}

/** The spans that may hold a matching record. */
export function spanCondition(dialect: Dialect, filter: Filter): Sql {
  const { session, level } = filter;
  return allOf(
    equals('session', session),
    ofPeople(dialect, filter),
    ofRelease(filter),
    spanInTime(filter),
    level && sql`highest_level >= ${level.value}`,
  );
}

/** The errors that match, if their text and MDC do. */
export function errorCondition(dialect: Dialect, filter: Filter): Sql {
  const { session, level, kinds, from = 0 } = filter;
  return allOf(
    kinds && dialect.isKind(kinds),
    equals('session', session),
    ofPeople(dialect, filter),
    ofRelease(filter),
    inTime(filter),
    // It follows from the time, and lets an index find the few latest errors.
    from > Date.now() - RECENT_MS && sql`received >= ${from - MAX_AHEAD_MS}`,
    level && sql`level >= ${level.value}`,
    ofLoggers(filter),
  );
}

/** The errors that match. */
export async function matchingErrors(source: FactSource, filter: Filter): Promise<Sql> {
  const condition = errorCondition(source, filter);
  return allOf(condition, asksForContent(filter) && (await source.hasContent(filter, condition)));
}

/** The filter, narrowed to the time that is still to come after a page of records. */
export function resumed(filter: Filter, after: Moment | undefined, order: RecordOrder): Filter {
  if (!after) return filter;
  if (order === 'oldest') return { ...filter, from: Math.max(after.at, filter.from ?? -Infinity) };
  return { ...filter, to: Math.min(after.at, filter.to ?? Infinity) };
}
