// Which apps and releases there are, and in what order.
import { groupBy } from '../../platform/group-by.js';
import type { AppRow } from '../../protocol/collector-api.js';
import { iso } from '../facts/time.js';
import type { ReleaseSearch, Version } from './archive.js';
import type { FactSource } from './fact-source.js';
import { ofRelease, spanInTime } from './filter.js';
import { sql } from './sql.js';

/** Anyone can send any name, so only the latest are listed. */
const MAX_ROWS = 10_000;
const TOGETHER_MS = 10 * 60_000;
const DOTTED_NUMBERS = /^v?\d+(\.\d+)+$/;

const byNumber = (one: Version, other: Version): number =>
  one.version
    .replace('v', '')
    .localeCompare(other.version.replace('v', ''), 'en', { numeric: true });

/** `arrived` is its first record's arrival. */
type Seen = Version & { arrived: number };

/** By arrival, which no device's clock can bend. Those that came together go by their own times. */
function inTimeOrder(releases: Seen[]): Version[] {
  const byArrival = releases.toSorted((one, other) => one.arrived - other.arrived);
  let wave = 0;
  const waves = byArrival.map(({ arrived, ...release }, index) => {
    if (arrived - (byArrival[index - 1]?.arrived ?? arrived) > TOGETHER_MS) wave++;
    return { wave, release };
  });
  waves.sort((one, other) => one.wave - other.wave || one.release.first - other.release.first);
  const ordered: Version[] = [];
  let latestStart = -Infinity;
  for (const { release } of waves) {
    // A release that is known only from a late backlog had ended before others began.
    const successor =
      release.last < latestStart
        ? ordered.findIndex(({ first }) => first > release.last)
        : ordered.length;
    ordered.splice(successor, 0, release);
    latestStart = Math.max(latestStart, release.first);
  }
  return ordered;
}

/** Oldest first. Numbers order the releases that have them, since a fix may go to an old branch. */
export function inReleaseOrder(releases: Seen[]): Version[] {
  const byTime = inTimeOrder(releases);
  const isNumbered = ({ version }: Version): boolean => DOTTED_NUMBERS.test(version);
  const numbered = byTime.filter(isNumbered).sort(byNumber).reverse();
  return byTime.map((it) => (isNumbered(it) && numbered.pop()) || it);
}

/** The releases that have a record within the search. Those of one app are in their order. */
export async function findVersions(
  source: FactSource,
  search: ReleaseSearch = {},
): Promise<Version[]> {
  const rows = await source.rows<Seen>(sql`
    SELECT * FROM (
      SELECT app, version, min(first_at) AS first, max(last_at) AS last,
        min(first_received) AS arrived
      FROM ${source.releases} WHERE version <> '' AND ${ofRelease(search)} AND ${spanInTime(search)}
      GROUP BY app, version ORDER BY last DESC, app, version LIMIT ${MAX_ROWS}
    ) ORDER BY app, first, version`);
  return [...groupBy(rows, ({ app }) => app).values()].flatMap(inReleaseOrder);
}

export async function findApps(source: FactSource): Promise<AppRow[]> {
  const rows = await source.rows<{ app: string; environment: string; last: number }>(sql`
    SELECT * FROM (
      SELECT app, environment, max(last_at) AS last FROM ${source.releases}
      GROUP BY app, environment ORDER BY last DESC, app, environment LIMIT ${MAX_ROWS}
    ) ORDER BY app, environment`);
  return Array.from(
    groupBy(rows, ({ app }) => app),
    ([app, own]) => ({
      app,
      environments: own.map(({ environment }) => environment).filter(Boolean),
      last: iso(Math.max(...own.map(({ last }) => last))),
    }),
  );
}

/** Names a release among those of all apps. */
export const releaseKey = ({ app, version }: { app: string; version: string }): string =>
  `\x1e${app}\x1f${version}\x1e`;
