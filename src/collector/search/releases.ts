import { groupBy } from '../../platform/group-by.js';
import type { ReleaseRow, RouteVitals, Vitals } from '../../protocol/collector-api.js';
import { WARN } from '../../record/level.js';
import { COVERAGE, VITAL_SCALE } from '../facts/rows.js';
import { iso } from '../facts/time.js';
import type { ReleaseSearch, Version } from './archive.js';
import { byRelease } from './errors.js';
import type { FactSource } from './fact-source.js';
import { inTime, ofRelease, spanInTime } from './filter.js';
import { allOf, raw, type Sql, sql } from './sql.js';
import { findVersions, releaseKey } from './versions.js';

/** Anyone can send any name, and each app costs queries of its own. */
const MAX_APPS = 50;

type Health = { version: string } & Record<
  'partly' | 'whole' | 'users' | 'failures' | 'crashes' | 'lowest',
  number
>;

type Measured = { app: string; version: string; route: string; name: string } & Record<
  'p75' | 'measured',
  number
>;

const toVitals = (rows: Measured[] = []): Vitals =>
  Object.fromEntries(
    rows.map(({ name, p75, measured }) => [name, { p75: p75 / VITAL_SCALE, count: measured }]),
  );

function healthOf(source: FactSource, where: Sql): Promise<Health[]> {
  const isWhole = raw(`coverage = ${COVERAGE.whole}`);
  return source.rows(sql`
    SELECT version, count(DISTINCT CASE WHEN NOT (${isWhole}) THEN session END) AS partly,
      count(DISTINCT CASE WHEN ${isWhole} THEN session END) AS whole,
      count(DISTINCT CASE WHEN user <> '' THEN user END) AS users,
      count(DISTINCT CASE WHEN ${isWhole} AND failed = 1 THEN session END) AS failures,
      count(DISTINCT CASE WHEN ${isWhole} AND crashed = 1 THEN session END) AS crashes,
      min(CASE WHEN ${isWhole} THEN lowest_level ELSE ${WARN.value} END) AS lowest
    FROM ${source.spans} WHERE ${where} GROUP BY version`);
}

/** By release, how many kinds had it as their first. `releases` reach up to the app's newest. */
async function newErrorsOf(
  source: FactSource,
  { app, environment }: ReleaseSearch,
  releases: Version[],
): Promise<Map<string, number>> {
  // A release's place in this text is its rank. Any earlier release, being absent, has place 0.
  const order = releases.map(({ version }) => `\x1e${version}\x1f`).join('');
  const where = allOf(
    ofRelease({ app }),
    raw('noise = 0'),
    environment !== undefined &&
      sql`kind IN (SELECT kind FROM ${source.errors} WHERE ${ofRelease({ app, environment })})`,
  );
  const rows = await source.rows<{ place: number; kinds: number }>(sql`
    SELECT place, count(*) AS kinds FROM (
      SELECT min(${source.placeIn(order, sql`${'\x1e'} || version || ${'\x1f'}`)}) AS place
      FROM ${byRelease(source)} WHERE ${where} GROUP BY kind
    ) WHERE place > 0 GROUP BY place`);
  const bytes = Buffer.from(order);
  const versionAt = (place: number): string =>
    bytes.toString('utf8', place, bytes.indexOf('\x1f', place));
  return new Map(rows.map(({ place, kinds }) => [versionAt(place), kinds]));
}

const WITHHELD = {
  partial: 'its pages ship only a part of their logs, so sessions that went well are missing',
  quiet: 'the app ships nothing below WARN, so sessions that went well are missing',
};

function toShares(
  { partly = 0, whole = 0, failures = 0, crashes = 0 }: Partial<Health>,
  isQuiet: boolean,
): Pick<
  ReleaseRow,
  'sessions' | 'partialSessions' | 'errorSessions' | 'crashSessions' | 'withheld'
> {
  if (whole && !isQuiet) {
    return {
      sessions: whole,
      partialSessions: partly,
      errorSessions: failures,
      crashSessions: crashes,
    };
  }
  const withheld = whole ? WITHHELD.quiet : WITHHELD.partial;
  return {
    sessions: whole + partly,
    partialSessions: 0,
    errorSessions: null,
    crashSessions: null,
    withheld,
  };
}

/** `shown` are some of `all`, the releases of one app. */
async function describeReleases(
  source: FactSource,
  search: ReleaseSearch,
  all: Version[],
  shown: Version[],
): Promise<ReleaseRow[]> {
  const where = allOf(ofRelease(search), sql`version IN ${shown.map(({ version }) => version)}`);
  const [health, newErrors, vitals] = await Promise.all([
    healthOf(source, allOf(where, spanInTime(search))),
    newErrorsOf(source, search, all.slice(all.findIndex((it) => shown.includes(it)))),
    source.rows<Measured>(sql`
      SELECT version, name, ${source.p75} AS p75, count(*) AS measured FROM ${source.vitals}
      WHERE ${where} AND ${inTime(search)} GROUP BY version, name ORDER BY version, name`),
  ]);
  // A logger's level or a filter holds records back without the page marking its sessions.
  const isQuiet = health.every(({ lowest }) => lowest >= WARN.value);
  const vitalsByVersion = groupBy(vitals, ({ version }) => version);
  return shown.flatMap((release) => {
    const { app, version, first, last } = release;
    const own = health.find((it) => it.version === version);
    if (!own) return [];
    return {
      app,
      version,
      previous: all[all.indexOf(release) - 1]?.version,
      first: iso(first),
      last: iso(last),
      users: own.users,
      ...toShares(own, isQuiet),
      newErrors: newErrors.get(version) ?? 0,
      vitals: toVitals(vitalsByVersion.get(version)),
    };
  });
}

/** Keeps each app's releases in their order, and puts the apps' newer releases first. */
function newestFirst(lists: ReleaseRow[][]): ReleaseRow[] {
  const keyed = lists.flatMap((rows) => {
    let since = '';
    return rows.map((row) => {
      if (row.first > since) since = row.first;
      return { row, since };
    });
  });
  return keyed
    .sort((a, b) => a.since.localeCompare(b.since))
    .map(({ row }) => row)
    .reverse();
}

/** The newest `limit` releases of each app. */
export async function findReleases(
  source: FactSource,
  search: ReleaseSearch,
  limit: number,
): Promise<ReleaseRow[]> {
  const { app, environment } = search;
  const [all, found] = await Promise.all([
    findVersions(source, { app, environment }),
    findVersions(source, search),
  ]);
  const wanted = new Set(found.map(releaseKey));
  const lastOf = (releases: Version[]): number => Math.max(...releases.map(({ last }) => last));
  const apps = [...groupBy(all, (it) => it.app)].sort(([, a], [, b]) => lastOf(b) - lastOf(a));
  const lists: ReleaseRow[][] = [];
  for (const [name, releases] of apps) {
    const shown = releases.filter((it) => wanted.has(releaseKey(it))).slice(-limit);
    if (!shown.length || lists.length === MAX_APPS) continue;
    lists.push(await describeReleases(source, { ...search, app: name }, releases, shown));
  }
  return newestFirst(lists);
}

const MAX_VITALS = 5;

/** The web vitals of each route in each release, the most measured first. */
export async function findVitals(
  source: FactSource,
  search: ReleaseSearch,
  limit: number,
): Promise<RouteVitals[]> {
  const rows = await source.rows<Measured>(sql`
    SELECT *, sum(measured) OVER (PARTITION BY app, version, route) AS total FROM (
      SELECT app, version, name, route, ${source.p75} AS p75, count(*) AS measured FROM ${source.vitals}
      WHERE ${ofRelease(search)} AND ${inTime(search)} GROUP BY app, version, name, route
    ) ORDER BY total DESC, app, version, route, name LIMIT ${limit * MAX_VITALS}`);
  const routes = [...groupBy(rows, (row) => releaseKey(row) + row.route).values()];
  return routes.slice(0, limit).map((own) => {
    const [{ app, version, route }] = own as [Measured];
    return { app, version, route, vitals: toVitals(own) };
  });
}
