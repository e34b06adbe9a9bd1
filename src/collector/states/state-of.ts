import type { StateChange } from '../../protocol/alerts-api.js';
import type { ErrorState } from '../../protocol/collector-api.js';

/** What someone decided about a kind of error. */
export interface Decision {
  state: StateChange['state'];
  /** In ms since 1970. */
  time: number;
  /** The app's releases that the collector knew at that time. */
  knownVersions: string[];
}

/** A kind's records in one release. `version` is empty for records that name none. */
export interface ReleaseHistory {
  version: string;
  /** When the error last happened, and when a record of it last arrived. */
  last: number;
  lastReceived: number;
}

/** A new release's first error may come from a device whose clock is this far behind. */
const SLOW_CLOCK_MS = 600_000;

const numbersOf = (version: string): number[] | undefined =>
  /^v?(\d+(?:\.\d+)+)/.exec(version)?.[1]?.split('.').map(Number);

/** True only if both are numbered like 1.2.0, and the first is the lower. */
function isLower(version: string, other: string): boolean {
  const [ours, theirs] = [numbersOf(version), numbersOf(other)];
  if (!ours || !theirs) return false;
  return (ours.map((part, index) => part - (theirs[index] ?? 0)).find(Boolean) ?? 0) < 0;
}

/**
 * The releases in which a resolved error has come back. Old tabs stay open and backlogs arrive
 * late, so a release counts only if it was unknown at the time, and isn't numbered below one that
 * had the error then. Unless its number shows it to be the newest, it must have had the error since.
 */
export function regressions<Release extends ReleaseHistory>(
  { time, knownVersions }: Decision,
  releases: readonly Release[],
): Release[] {
  const isKnown = ({ version }: Release): boolean => knownVersions.includes(version);
  const affected = releases.filter(isKnown);
  const numbered = knownVersions.filter(numbersOf);
  return releases.filter((release) => {
    const { version, last, lastReceived } = release;
    // ClickHouse notes arrivals in whole seconds.
    if (lastReceived < time - (time % 1000)) return false;
    if (!version) return last > time;
    if (isKnown(release) || affected.some((other) => isLower(version, other.version))) return false;
    const isNewest = numbered.length > 0 && numbered.every((other) => isLower(other, version));
    return isNewest || last > time - SLOW_CLOCK_MS;
  });
}

/** The state of a kind, from the last decision about it and the releases that have had it. */
export function stateOf(
  decision: Decision | undefined,
  releases: readonly ReleaseHistory[],
): ErrorState {
  if (decision?.state !== 'resolved') return decision?.state ?? 'open';
  return regressions(decision, releases).length ? 'regressed' : 'resolved';
}
