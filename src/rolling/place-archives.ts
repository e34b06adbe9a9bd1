import type { Placement, RollingRules } from './contract.js';
import { nameIn, PACKED_SUFFIX } from './series.js';

/** Gives a test to ask of each archive from newest to oldest, so that age alone decides what is pruned. */
function roomUnderCaps(rules: RollingRules): (archive: Placement) => boolean {
  const { maxBackups = Infinity, maxBackupsPerPeriod = Infinity, maxPeriods = Infinity } = rules;
  const keptBySeries = new Map<string | undefined, number>();
  let kept = 0;
  return ({ mark }) => {
    const peers = keptBySeries.get(mark.series) ?? 0;
    if (kept >= maxBackups || peers >= maxBackupsPerPeriod) return false;
    if (peers === 0 && keptBySeries.size >= maxPeriods) return false;
    keptBySeries.set(mark.series, peers + 1);
    kept++;
    return true;
  };
}

/** A file from earlier rules may be in the way of a newer one. It steps aside. */
function freeName(wanted: string, taken: ReadonlySet<string>): string {
  let name = wanted;
  while (taken.has(name)) name = name.replace(PACKED_SUFFIX, '.old$&');
  return name;
}

/** Each archive's place once the last of them has been added, or null for one that is pruned. */
export function placeArchives(
  archives: readonly Placement[],
  rules: RollingRules,
): (Placement | null)[] {
  const hasRoomFor = roomUnderCaps(rules);
  const countsDown = !rules.countUp && !rules.datedActiveFile;
  const series = archives.at(-1)?.mark.series;
  const taken = new Set([rules.file]);
  let nextIndex = rules.firstIndex ?? 1;

  /** Counting down, the newest archive takes the first number and its series moves along. */
  function renumbered(archive: Placement): Placement {
    const { mark } = archive;
    if (!countsDown || !series || mark.series !== series || mark.index === undefined) {
      return archive;
    }
    const index = nextIndex;
    nextIndex++;
    return { name: nameIn(series, index), mark: { ...mark, index } };
  }

  function place(archive: Placement): Placement | null {
    if (!hasRoomFor(archive)) return null;
    const { name: wanted, mark } = renumbered(archive);
    const name = freeName(wanted, taken);
    taken.add(name);
    return { name, mark };
  }

  const newestFirst = [...archives].reverse();
  return newestFirst.map(place).reverse();
}
