import { groupBy } from '../../platform/group-by.js';
import type { ErrorSort, RecordLink } from '../../protocol/collector-api.js';
import type { Location } from '../facts/rows.js';
import { iso, TIME_OFFSET, unstamped } from '../facts/time.js';
import {
  isUnfiltered,
  type KindChoice,
  type KindRelease,
  type KindRow,
  type Page,
  rowsBefore,
  toCursor,
} from './archive.js';
import type { FactSource, Filter, Paging } from './fact-source.js';
import { matchingErrors } from './filter.js';
import { allOf, raw, type Sql, sql } from './sql.js';
import { type TrendSteps, trendSteps } from './trend.js';
import { findVersions, releaseKey } from './versions.js';

const EVERY_ERROR = allOf();

/** One kind, within a filter. `latest` is empty in the running totals. */
type Figures = Record<'kind_id' | 'latest', string> &
  Record<'total' | 'session_count' | 'last_at', number>;

/** One kind in one release. `earliest` is the time of the first arrival, and then that record's link. */
type History = Record<'kind_id' | 'app' | 'version' | 'latest' | 'earliest', string> &
  Record<'total' | 'first_at' | 'last_at' | 'last_received', number>;

const byKind = (source: FactSource, where: Sql): Sql => sql`(
  SELECT kind, sum(${source.failures}) AS total, count(DISTINCT session) AS session_count,
    min(at) AS first_at, max(at) AS last_at, min(received) AS first_received, max(link) AS latest
  FROM ${source.errors} WHERE ${where} GROUP BY kind)`;

/** An error that carries no user counts for whoever signed in during its session. */
const usersByKind = (source: FactSource, where: Sql): Sql => sql`(
  SELECT kind, count(DISTINCT CASE WHEN own <> '' THEN own ELSE nullif(visitor, '') END) AS user_count
  FROM (SELECT kind, session, user AS own FROM ${source.errors} WHERE ${where}) AS failed
  LEFT JOIN (SELECT session AS visit, user AS visitor FROM ${source.spans} WHERE user <> '') AS visits
    ON visit = CASE WHEN own = '' AND session <> '' THEN session END
  GROUP BY kind)`;

export const byRelease = (source: FactSource): Sql =>
  source.totals?.byRelease ??
  sql`(
  SELECT kind, app, version, noise, sum(${source.failures}) AS total, min(at) AS first_at,
    max(at) AS last_at, max(received) AS last_received, max(link) AS latest,
    min(CAST(received + ${TIME_OFFSET} AS TEXT) || link) AS earliest
  FROM ${source.errors} GROUP BY kind, app, version, noise)`;

const historyOf = (source: FactSource, ids: readonly string[]): Promise<History[]> =>
  source.rows(sql`
    SELECT ${source.kindId} AS kind_id, app, version, total, first_at, last_at, last_received, latest, earliest
    FROM ${byRelease(source)} WHERE ${source.isKind(ids)} ORDER BY kind_id, first_at, version`);

function toRecordLink(link: string, version: unknown): RecordLink {
  const { id, time, value } = unstamped<Location>(link);
  const [session] = value;
  return {
    session,
    id,
    time: iso(time),
    version: (typeof version === 'string' && version) || undefined,
  };
}

/** The errors of one question, by kind. It uses the running totals where the filter allows. */
class Selection {
  private readonly totals: FactSource['totals'];

  constructor(
    private readonly source: FactSource,
    private readonly where: Sql,
    isWholeHistory: boolean,
  ) {
    this.totals = isWholeHistory ? source.totals : undefined;
  }

  async rank(sort: ErrorSort, skip: number, limit: number): Promise<string[]> {
    const { source, where } = this;
    const whole = source.totals?.byKind ?? byKind(source, EVERY_ERROR);
    const ranked = {
      count: sql`total AS score FROM ${this.kinds(where)}`,
      recent: sql`last_at AS score FROM ${this.kinds(where)}`,
      users: sql`user_count AS score FROM ${this.users(where)}`,
      new: this.totals
        ? sql`first_at AS score FROM ${this.kinds(where)}`
        : sql`first_at AS score FROM ${whole} WHERE kind IN (SELECT kind FROM ${source.errors} WHERE ${where})`,
    }[sort];
    const rows = await source.rows<{ kind_id: string }>(sql`
      SELECT ${source.kindId} AS kind_id, ${ranked} ORDER BY score DESC, kind_id LIMIT ${limit} OFFSET ${skip}`);
    return rows.map(({ kind_id }) => kind_id);
  }

  /** The times of the first and the last error. */
  async span(): Promise<[number, number]> {
    const { source, where, totals } = this;
    const [row] = await source.rows<{ first: number; last: number }>(
      totals
        ? sql`SELECT min(first_at) AS first, max(last_at) AS last FROM ${this.kinds(where)}`
        : sql`SELECT min(at) AS first, max(at) AS last FROM ${source.errors} WHERE ${where}`,
    );
    return [row?.first ?? 0, row?.last ?? 0];
  }

  figures(ids: string[]): Promise<Figures[]> {
    return this.source.rows(sql`
      SELECT ${this.source.kindId} AS kind_id, total, session_count, last_at, latest
      FROM ${this.kinds(this.among(ids))}`);
  }

  async userCounts(ids: string[]): Promise<Map<string, number>> {
    const rows = await this.source.rows<{ kind_id: string; user_count: number }>(
      sql`SELECT ${this.source.kindId} AS kind_id, user_count FROM ${this.users(this.among(ids))}`,
    );
    return new Map(rows.map((row) => [row.kind_id, row.user_count]));
  }

  async trends(
    ids: string[],
    { start, stepMs, length }: TrendSteps,
  ): Promise<Map<string, number[]>> {
    const { source } = this;
    const totals = this.totals?.byTime(stepMs);
    const counted = totals
      ? sql`SELECT kind, at, total AS times FROM ${totals} WHERE ${source.isKind(ids)}`
      : sql`SELECT kind, at, ${source.failures} AS times FROM ${source.errors} WHERE ${this.among(ids)}`;
    const rows = await source.rows<{ kind_id: string; step_at: number; total: number }>(sql`
      SELECT ${source.kindId} AS kind_id, at - (at - ${start}) % ${stepMs} AS step_at, sum(times) AS total
      FROM (${counted}) WHERE at >= ${start} AND at < ${start + length * stepMs} GROUP BY kind, step_at`);
    const trends = new Map(ids.map((id) => [id, Array<number>(length).fill(0)]));
    for (const { kind_id, step_at, total } of rows) {
      trends.get(kind_id)?.splice((step_at - start) / stepMs, 1, total);
    }
    return trends;
  }

  private among(ids: string[]): Sql {
    return allOf(this.source.isKind(ids), this.where);
  }

  private kinds(where: Sql): Sql {
    const { source, totals } = this;
    return totals ? sql`(SELECT * FROM ${totals.byKind} WHERE ${where})` : byKind(source, where);
  }

  private users(where: Sql): Sql {
    return this.totals ? this.kinds(where) : usersByKind(this.source, where);
  }
}

function chosen(source: FactSource, filter: Filter, choice: KindChoice): Sql {
  const { ids, exceptIds = [], noise, firstReceivedFrom } = choice;
  const whole = source.totals?.byKind ?? byKind(source, EVERY_ERROR);
  return allOf(
    ids && source.isKind(ids),
    exceptIds.length > 0 && sql`NOT (${source.isKind(exceptIds)})`,
    !noise && !ids && !filter.kinds && raw('noise = 0'),
    firstReceivedFrom !== undefined &&
      sql`kind IN (SELECT kind FROM ${whole} WHERE first_received >= ${firstReceivedFrom})`,
  );
}

const greatest = (texts: string[]): string => texts.reduce((a, b) => (a > b ? a : b), '');

/** What a row tells of a kind's whole history. `order` numbers the releases. */
function describeHistory(
  history: History[],
  order: ReadonlyMap<string, number>,
): Pick<KindRow, 'app' | 'first' | 'firstReceived' | 'firstRecord' | 'versions'> {
  const { app, version, earliest } = history.reduce((a, b) => (a.earliest < b.earliest ? a : b));
  const { length } = String(TIME_OFFSET);
  const placeOf = (release: History): number => order.get(releaseKey(release)) ?? -1;
  const releases = history.toSorted((one, other) => placeOf(one) - placeOf(other));
  return {
    app: app || undefined,
    first: iso(history.reduce((first, { first_at }) => Math.min(first, first_at), Infinity)),
    firstReceived: iso(Number(earliest.slice(0, length)) - TIME_OFFSET),
    firstRecord: toRecordLink(earliest.slice(length), version),
    versions: releases.map((it) => it.version).filter(Boolean),
  };
}

/** The kinds of error among the records that match. */
export async function findErrors(
  source: FactSource,
  filter: Filter,
  paging: Paging,
  choice: KindChoice,
): Promise<Page<KindRow>> {
  const where = allOf(await matchingErrors(source, filter), chosen(source, filter, choice));
  // A kind belongs to one app, so these two choose whole kinds.
  const isWholeHistory = isUnfiltered({ ...filter, app: undefined, kinds: undefined } as Filter);
  const selection = new Selection(source, where, isWholeHistory);
  const skip = rowsBefore(paging);
  const ranked = await selection.rank(choice.sort ?? 'count', skip, paging.limit + 1);
  const ids = ranked.slice(0, paging.limit);
  if (!ids.length) return { rows: [] };

  const steps = trendSteps(filter, ...(await selection.span()));
  const [figures, users, trends, history, versions] = await Promise.all([
    selection.figures(ids),
    selection.userCounts(ids),
    selection.trends(ids, steps),
    historyOf(source, ids),
    findVersions(source),
  ]);
  const histories = groupBy(history, ({ kind_id }) => kind_id);
  const order = new Map(versions.map((release, index) => [releaseKey(release), index]));
  for (const row of figures) {
    row.latest ||= greatest(histories.get(row.kind_id)?.map(({ latest }) => latest) ?? []);
  }
  const examples = await source.readLinks(
    figures.map(({ latest }) => latest).filter(Boolean),
    async (record) => ({
      kind: await source.grouping.describe(record),
      version: record.app?.version,
    }),
  );
  const figuresById = new Map(figures.map((row) => [row.kind_id, row]));

  function toRow(id: string): KindRow[] {
    const [own, releases] = [figuresById.get(id), histories.get(id)];
    const example = own && examples.get(own.latest);
    // It was erased between two queries.
    if (!own || !releases || !example) return [];
    const { type, name, message, frame, place, noise } = example.kind;
    const row: KindRow = {
      id,
      type,
      name,
      message,
      frame,
      place,
      noise,
      // Within a filter, all of a session's records may be another reporter's echoes.
      count: Math.max(own.total, own.session_count),
      sessions: own.session_count,
      users: users.get(id) ?? 0,
      ...describeHistory(releases, order),
      last: iso(own.last_at),
      trend: { start: iso(steps.start), stepMs: steps.stepMs, counts: trends.get(id) ?? [] },
      example: toRecordLink(own.latest, example.version),
    };
    return [row];
  }
  const next = ranked.length > ids.length ? toCursor({ skip: skip + ids.length }) : undefined;
  return { rows: ids.flatMap(toRow), next };
}

export async function findKindReleases(
  source: FactSource,
  ids: readonly string[],
): Promise<KindRelease[]> {
  return (await historyOf(source, ids)).map(({ app, version, ...row }) => ({
    kind: row.kind_id,
    app,
    version,
    count: row.total,
    first: row.first_at,
    last: row.last_at,
    lastReceived: row.last_received,
    example: toRecordLink(row.latest, version),
  }));
}

export async function findKindExamples(
  source: FactSource,
  id: string,
  limit: number,
): Promise<RecordLink[]> {
  const rows = await source.rows<Record<'version' | 'latest', string>>(sql`
    SELECT version, max(link) AS latest FROM ${source.errors} WHERE ${source.isKind([id])}
    GROUP BY version, signature ORDER BY latest DESC LIMIT ${limit}`);
  return rows.map(({ latest, version }) => toRecordLink(latest, version));
}

export async function findKindsOfRecords(
  source: FactSource,
  records: readonly RecordLink[],
): Promise<Map<string, string>> {
  const rows = await source.rows<{ id: string; kind_id: string }>(sql`
    SELECT id, ${source.kindId} AS kind_id FROM ${source.errors}
    WHERE session IN ${records.map(({ session }) => session)} AND id IN ${records.map(({ id }) => id)}`);
  return new Map(rows.map(({ id, kind_id }) => [id, kind_id]));
}
