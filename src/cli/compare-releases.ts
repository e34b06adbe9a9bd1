// Decides whether a release is clearly worse than the one before: by much, and not by chance.
import type { ReleaseRow } from '../protocol/collector-api.js';

/** Sessions or measurements that each release needs for a comparison. */
const MIN_SAMPLE = { sessions: 10, vitals: 30 };
const MIN_BAD_SESSIONS = 3;
const MIN_RATIO = 1.25;
/** Chance makes a release look that much worse in one comparison of 200. */
const MIN_G = 6.63;
/** Up to these values a vital is "good", however it has changed. They are those of web-vitals. */
const GOOD: Record<string, number> = { LCP: 2500, INP: 200, CLS: 0.1, FCP: 1800, TTFB: 800 };

/** What a comparison found. */
export interface Comparison {
  /** Each way in which the release is clearly worse. */
  worse: string[];
  /** Why errors and crashes could not be compared, if so. */
  unknown?: string;
}

interface Share {
  bad: number;
  all: number;
}

/** Such as `12.5%`. */
export const percent = (share: number): string => `${+(share * 100).toFixed(1)}%`;

/** Such as `2400 ms`, or for CLS `0.08`. */
export const vitalText = (name: string, value: number): string =>
  name === 'CLS' ? `${+value.toFixed(3)}` : `${Math.round(value)} ms`;

/** The G-test's statistic, which unlike chi-squared holds up when a share is near 0. */
function gStatistic(one: Share, other: Share): number {
  const pooled = (one.bad + other.bad) / (one.all + other.all);
  const term = (seen: number, expected: number): number =>
    seen ? seen * Math.log(seen / expected) : 0;
  const termsOf = ({ bad, all }: Share): number =>
    term(bad, all * pooled) + term(all - bad, all * (1 - pooled));
  return 2 * (termsOf(one) + termsOf(other));
}

function worseShare(what: string, now: Share, before: Share): string[] {
  const [share, earlier] = [now.bad / now.all, before.bad / before.all];
  const isWorse =
    now.bad >= MIN_BAD_SESSIONS && share >= earlier * MIN_RATIO && gStatistic(now, before) >= MIN_G;
  return isWorse ? [`${percent(share)} of sessions had ${what}, up from ${percent(earlier)}`] : [];
}

function worseVitals(release: ReleaseRow, previous: ReleaseRow): string[] {
  return Object.entries(GOOD).flatMap(([name, good]) => {
    const [now, before] = [release.vitals[name], previous.vitals[name]];
    if (!now || !before || Math.min(now.count, before.count) < MIN_SAMPLE.vitals) return [];
    if (now.p75 <= good || now.p75 < before.p75 * MIN_RATIO) return [];
    return `${name} is ${vitalText(name, now.p75)}, up from ${vitalText(name, before.p75)}`;
  });
}

/** Of the earlier releases, newest first, the one to compare with. One that was hardly used is passed over. */
export const baselineAmong = (earlier: readonly ReleaseRow[]): ReleaseRow | undefined =>
  earlier.find(({ sessions, withheld }) => !withheld && sessions >= MIN_SAMPLE.sessions) ??
  earlier[0];

/** Compares a release with the one before it. */
export function compareReleases(release: ReleaseRow, previous: ReleaseRow): Comparison {
  const vitals = worseVitals(release, previous);
  const withheld = release.withheld ?? previous.withheld;
  if (withheld) return { worse: vitals, unknown: withheld };
  if (Math.min(release.sessions, previous.sessions) < MIN_SAMPLE.sessions) {
    return { worse: vitals, unknown: `each release needs ${MIN_SAMPLE.sessions} sessions` };
  }
  const compare = (what: string, field: 'errorSessions' | 'crashSessions'): string[] => {
    const shareOf = (row: ReleaseRow): Share => ({ bad: row[field] ?? 0, all: row.sessions });
    return worseShare(what, shareOf(release), shareOf(previous));
  };
  return {
    worse: [
      ...compare('an error', 'errorSessions'),
      ...compare('a crash or a hang', 'crashSessions'),
      ...vitals,
    ],
  };
}
