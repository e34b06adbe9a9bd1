// What sets the sessions that had a kind of error apart from the app's other sessions.
import type { ErrorTraits, Trait } from '../../protocol/collector-api.js';
import type { SpanRow } from '../facts/rows.js';
import { fromTag, toTag } from '../facts/tags.js';
import { unstamped } from '../facts/time.js';
import type { ReleaseSearch } from './archive.js';
import type { FactSource } from './fact-source.js';
import { currentKinds, inTime, ofRelease, spanInTime } from './filter.js';
import { allOf, type Sql, sql } from './sql.js';

/** The first by a hash of the id, since a sender's ids may follow the order of time. */
const SAMPLE = { affected: 500, others: 1500 };
const MIN_SESSIONS = 5;
/** A trait must explain this much, however sure it is. */
const MIN_DIFFERENCE = 0.2;
/** How often a kind with no cause among its traits may be given one. */
const FALSE_ALARM_RATE = 0.005;
const MAX_TRAITS = 5;

/** How many sessions there are, and how many of them have each tag. */
export interface TagCounts {
  sessions: number;
  tags: ReadonlyMap<string, number>;
}

/** Fisher's exact test: the chance that `hits` or more of the `marked` are among the `drawn`. */
function fisherTest(drawn: number, total: number): (hits: number, marked: number) => number {
  const logFactorials = [0];
  for (let n = 1; n <= total; n++) logFactorials.push((logFactorials[n - 1] ?? 0) + Math.log(n));
  const log = (n: number): number => logFactorials[n] ?? 0;
  const logChoose = (n: number, k: number): number => log(n) - log(k) - log(n - k);
  return (hits, marked) => {
    let chance = 0;
    for (let k = hits; k <= Math.min(marked, drawn); k++) {
      chance += Math.exp(
        logChoose(marked, k) + logChoose(total - marked, drawn - k) - logChoose(total, drawn),
      );
    }
    return chance;
  };
}

/** The tags that the affected sessions have more often than chance explains, the strongest first. */
export function significantTraits(affected: TagCounts, others: TagCounts): Trait[] {
  if (others.sessions < MIN_SESSIONS) return [];
  const chanceOf = fisherTest(affected.sessions, affected.sessions + others.sessions);
  const candidates = [...affected.tags].filter(([, hits]) => hits >= MIN_SESSIONS);
  const found = candidates.flatMap(([tag, hits]) => {
    const otherHits = others.tags.get(tag) ?? 0;
    const [share, otherShare] = [hits / affected.sessions, otherHits / others.sessions];
    if (share - otherShare < MIN_DIFFERENCE) return [];
    // Among many tags, some differ by chance alone.
    const isSure = chanceOf(hits, hits + otherHits) * candidates.length < FALSE_ALARM_RATE;
    return isSure ? { tag, share, otherShare } : [];
  });
  const traits = found
    .sort((a, b) => b.share - b.otherShare - (a.share - a.otherShare) || (a.tag < b.tag ? -1 : 1))
    .map(({ tag, ...shares }) => ({ ...fromTag(tag), ...shares }));
  // A browser's several names are one finding.
  const browser = traits.find(({ type }) => type === 'browser');
  if (browser) browser.key = undefined;
  return traits.filter((it) => it.type !== 'browser' || it === browser).slice(0, MAX_TRAITS);
}

type Span = Pick<SpanRow, 'session' | 'version' | 'first_at' | 'last_browser'> & {
  /** JSON in SQLite. */
  tags: SpanRow['tags'] | string;
};

function tagsOfSpan({ version, first_at, last_browser, tags }: Span): [string, number][] {
  const browser = last_browser && unstamped<string>(last_browser).value;
  // `Safari 17 on iOS` is also `Safari` and `iOS`. Of those that separate equally well, the broadest sorts first.
  const [, family, system] = /^(.+?)(?: [\d.]+)?(?: on (.+))?$/.exec(browser) ?? [];
  const own = [
    version && toTag('release', version),
    ...[family, system, browser].map((name, rank) => name && toTag('browser', name, `${rank}`)),
  ];
  return [
    ...own.flatMap((tag): [string, number][] => (tag ? [[tag, first_at]] : [])),
    ...Object.entries<number>(typeof tags === 'string' ? JSON.parse(tags) : tags),
  ];
}

/** Counts the tags that each session had by its time in `until`. What followed an error is no cause. */
async function countTags(
  source: FactSource,
  where: Sql,
  until: ReadonlyMap<string, number>,
): Promise<TagCounts> {
  const spans = await source.rows<Span>(sql`
    SELECT session, version, first_at, last_browser, tags FROM ${source.spans}
    WHERE session IN ${[...until.keys()]} AND ${where}`);
  const holders = new Map<string, Set<string>>();
  for (const span of spans) {
    for (const [tag, first] of tagsOfSpan(span)) {
      if (first > (until.get(span.session) ?? 0)) continue;
      holders.set(tag, (holders.get(tag) ?? new Set<string>()).add(span.session));
    }
  }
  return {
    sessions: until.size,
    tags: new Map(Array.from(holders, ([tag, { size }]) => [tag, size])),
  };
}

export async function findTraits(
  source: FactSource,
  error: string,
  search: ReleaseSearch,
): Promise<ErrorTraits> {
  const isKind = source.isKind(await currentKinds(source, error));
  const affected = await source.rows<{ session: string; first: number; own_app: string }>(sql`
    SELECT session, min(at) AS first, max(app) AS own_app FROM ${source.errors}
    WHERE ${isKind} AND ${ofRelease(search)} AND ${inTime(search)}
    GROUP BY session ORDER BY CRC32(session), session LIMIT ${SAMPLE.affected}`);
  if (!affected[0]) return { sessions: 0, otherSessions: 0, traits: [] };
  const where = allOf(ofRelease({ ...search, app: affected[0].own_app }), spanInTime(search));
  const others = await source.rows<{ session: string }>(sql`
    SELECT session FROM ${source.spans}
    WHERE ${where} AND session NOT IN (SELECT session FROM ${source.errors} WHERE ${isKind})
    GROUP BY session ORDER BY CRC32(session), session LIMIT ${SAMPLE.others}`);
  const [own, other] = await Promise.all([
    countTags(source, where, new Map(affected.map(({ session, first }) => [session, first]))),
    countTags(source, where, new Map(others.map(({ session }) => [session, Infinity]))),
  ]);
  return {
    sessions: own.sessions,
    otherSessions: other.sessions,
    traits: significantTraits(own, other),
  };
}
