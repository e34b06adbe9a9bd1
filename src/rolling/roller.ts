import type { Placement, RolledFile, Roller, RollingRules } from './contract.js';
import { periodWatch } from './period-watch.js';
import { placeArchives } from './place-archives.js';
import { nameIn, namingOf, PACKED_SUFFIX } from './series.js';

/** A record this much older than the last archive comes from a slow tab, not from a changed clock. */
const MAX_LATENESS_MS = 300_000;

const inSeries = (files: readonly Placement[], series: string): Placement[] =>
  files.filter(({ mark }) => mark.series === series);

/** A late record doesn't take a new file back into an earlier period. */
function startTime(archives: readonly Placement[], time: number): number {
  const latest = archives.at(-1)?.mark.time ?? time;
  const isLate = latest > time && latest - time < MAX_LATENESS_MS;
  return isLate ? latest : time;
}

/** The decisions that follow from a log's rules. */
export function createRoller(rules: RollingRules): Roller {
  const { firstIndex = 1, maxFileSize = Infinity, rollLate = false } = rules;
  const naming = namingOf(rules);
  const { numbered, seriesAt } = naming;
  const hasPeriodEnded = periodWatch(rules, naming);

  const isFull = ({ size, chars = size }: RolledFile): boolean =>
    (rules.countChars ? chars : size) >= maxFileSize;

  const indexAfter = (peers: readonly Placement[]): number =>
    peers.reduce((next, { mark }) => Math.max(next, (mark.index ?? -1) + 1), firstIndex);

  /** The place of an active file that has its archive's name from the start. */
  function datedPlace(archives: readonly Placement[], time: number): Placement {
    const series = seriesAt(time);
    const peers = inSeries(archives, series);
    let index = numbered || peers.length ? indexAfter(peers) : undefined;
    for (;;) {
      const name = nameIn(series, index).replace(PACKED_SUFFIX, '');
      const isTaken = archives.some((archive) => archive.name === name);
      if (!isTaken) return { name, mark: { time, series, index } };
      index = (index ?? 0) + 1;
    }
  }

  /** The active file's place as an archive. Counting down, its number is settled later. */
  function asArchive({ mark }: Placement, archives: readonly Placement[], now: number): Placement {
    if (mark.series) return { name: nameIn(mark.series, mark.index), mark };
    const { time } = mark;
    const series = seriesAt(time);
    const peers = inSeries(archives, series);
    // The last file of a date has no number, like the active file of a log.
    const isLastOfDate =
      !numbered &&
      seriesAt(Math.max(now, time)) !== series &&
      peers.every((peer) => peer.mark.index !== undefined);
    const index = isLastOfDate ? undefined : indexAfter(peers);
    return { name: nameIn(series, index), mark: { time, series, index } };
  }

  return {
    begin(archives, recordTime) {
      const time = startTime(archives, recordTime);
      if (rules.datedActiveFile) return datedPlace(archives, time);
      return { name: rules.file, mark: { time } };
    },

    dueBefore: (active, time) =>
      hasPeriodEnded(active.mark.time, time) || (rollLate && isFull(active)),

    dueAfter: (active) => !rollLate && isFull(active),

    roll(files, time) {
      const active = files.at(-1);
      if (!active) return [];
      const archives = files.slice(0, -1);
      return placeArchives([...archives, asArchive(active, archives, time)], rules);
    },
  };
}
