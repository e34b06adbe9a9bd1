import type { Placement, RolledFile, Roller, RollingRules } from './contract.js';
import { boundsOf, periodOf } from './period.js';
import { nameIn, namingOf, PACKED_SUFFIX } from './series.js';

/** A record this much older than the last archive comes from a slow tab, not from a changed clock. */
const MAX_LATENESS_MS = 300_000;

/** The decisions that follow from a log's rules. */
export function createRoller(rules: RollingRules): Roller {
  const { file, period, datedActiveFile, firstIndex = 1, maxFileSize = Infinity } = rules;
  const { maxBackups = Infinity, maxBackupsPerPeriod = Infinity, maxPeriods = Infinity } = rules;
  const { dated, numbered, seriesAt } = namingOf(rules);
  const byTime = !!period || (dated && rules.rollOnDate !== false);
  const checkPeriod = period ?? (rules.datePattern && periodOf(rules.datePattern));

  const seriesOf = (time: number): string =>
    seriesAt(period ? boundsOf(period, time, true)[0] : time);

  // Like log4j's extras, a file name pattern is looked at once a second.
  const checkAfter = (time: number): number =>
    checkPeriod ? boundsOf(checkPeriod, time, !!period)[1] : (Math.floor(time / 1000) + 1) * 1000;

  // Kept, so that most records cost two comparisons.
  let checkedStart: number | undefined;
  let nextCheck = 0;

  function hasEnded(start: number, time: number): boolean {
    if (start !== checkedStart) nextCheck = checkAfter((checkedStart = start));
    if (time < nextCheck) return false;
    if (period || seriesAt(time) !== seriesAt(start)) return true;
    nextCheck = checkAfter(time);
    return false;
  }

  const isFull = ({ size, chars = size }: RolledFile): boolean =>
    (rules.countChars ? chars : size) >= maxFileSize;

  const nextIndex = (peers: readonly Placement[]): number =>
    peers.reduce((next, { mark }) => Math.max(next, (mark.index ?? -1) + 1), firstIndex);

  const inSeries = (files: readonly Placement[], series: string): Placement[] =>
    files.filter(({ mark }) => mark.series === series);

  /** The active file's place as an archive. Counting down, its number is settled later. */
  function archive({ mark }: Placement, archives: readonly Placement[], now: number): Placement {
    const { time, series = seriesOf(time) } = mark;
    const peers = inSeries(archives, series);
    // The last file of a date has no number, like the active file of a log.
    const isLast =
      !numbered &&
      seriesOf(Math.max(now, time)) !== series &&
      peers.every((peer) => peer.mark.index !== undefined);
    const index = mark.series ? mark.index : isLast ? undefined : nextIndex(peers);
    return { name: nameIn(series, index), mark: { time, series, index } };
  }

  return {
    begin(archives, time) {
      const latest = archives.at(-1)?.mark.time ?? time;
      if (latest > time && latest - time < MAX_LATENESS_MS) time = latest;
      if (!datedActiveFile) return { name: file, mark: { time } };
      const series = seriesOf(time);
      const peers = inSeries(archives, series);
      let index = numbered || peers.length ? nextIndex(peers) : undefined;
      const name = (): string => nameIn(series, index).replace(PACKED_SUFFIX, '');
      while (archives.some((other) => other.name === name())) index = (index ?? 0) + 1;
      return { name: name(), mark: { time, series, index } };
    },

    dueBefore: (active, time) =>
      (byTime && hasEnded(active.mark.time, time)) || (!!rules.rollLate && isFull(active)),

    dueAfter: (active) => !rules.rollLate && isFull(active),

    roll(files, time) {
      const archives = files.slice(0, -1);
      const newest = archive(files.at(-1)!, archives, time);
      const countsDown = !rules.countUp && !datedActiveFile;
      const taken = new Set([file]);
      const keptBySeries = new Map<string | undefined, number>();
      let kept = 0;
      let index = firstIndex;

      // From newest to oldest, so that age alone decides what is pruned.
      const places = [...archives, newest].reverse().map(({ name, mark }) => {
        const { series } = mark;
        const peers = keptBySeries.get(series) ?? 0;
        if (kept >= maxBackups || peers >= maxBackupsPerPeriod) return null;
        if (!peers && keptBySeries.size >= maxPeriods) return null;
        keptBySeries.set(series, peers + 1);
        kept++;
        if (countsDown && series === newest.mark.series && mark.index !== undefined) {
          mark = { ...mark, index: index++ };
          name = nameIn(series!, mark.index);
        }
        // A file from earlier rules may be in the way. It steps aside.
        while (taken.has(name)) name = name.replace(PACKED_SUFFIX, '.old$&');
        taken.add(name);
        return { name, mark };
      });
      return places.reverse();
    },
  };
}
