import type { ErrorGroup } from '../../protocol/collector-api.js';
import { levelValueOf } from '../../reading/levels.js';
import { wantsLogger, wantsSession, wantsTime } from '../../reading/query/conditions.js';
import type { Segment } from '../journal/segment.js';
import {
  EVERYTHING,
  isUnfiltered,
  type Page,
  type PageRequest,
  type Search,
} from '../search/archive.js';
import { ErrorTally, exampleOf } from '../search/error-tally.js';
import { candidatesOf, joinRanges } from './candidates.js';
import { type Place, readPlaces } from './places.js';
import { type Files, scan } from './scan.js';
import type { ErrorOrigin, Summary } from './summary.js';

/** Which of a file's errors to count. */
interface Selection {
  search: Search;
  /** How many to leave out at the start. */
  skip?: number;
  /** If given, only those whose lines start here. */
  offsets?: ReadonlySet<number>;
}

function wantsOrigin(search: Search, { group, level, logger, version }: ErrorOrigin): boolean {
  return (
    (search.error ?? group) === group &&
    (search.version ?? version) === version &&
    (!search.level || levelValueOf(level) >= search.level.value) &&
    wantsLogger(search, logger)
  );
}

function count(
  tally: ErrorTally<Place>,
  segment: Segment,
  summary: Summary,
  selection: Selection,
): void {
  const { search, skip = 0, offsets } = selection;
  const { errors, parts } = summary;
  if (!wantsTime(search, summary.start, summary.end)) return;
  const origins = summary.origins.map((origin) => wantsOrigin(search, origin) && origin);
  for (let row = skip; row < errors.length; row++) {
    const origin = origins[errors.get(row, 'origin')];
    const session = parts.idAt(errors.get(row, 'session'));
    const time = errors.get(row, 'time');
    const offset = errors.get(row, 'offset');
    if (!origin || !wantsTime(search, time) || !wantsSession(search, session)) continue;
    if (offsets && !offsets.has(offset)) continue;
    const { group, version } = origin;
    tally.add({ group, version, session, time, place: { segment, offset } });
  }
}

/** Where the file's matching errors start. A summary has neither their text nor their MDC. */
async function matchingOffsets(
  files: Files,
  segment: Segment,
  search: Search,
  signal: AbortSignal,
): Promise<Set<number>> {
  const summary = await files.summaryOf(segment);
  const { sure, unsure } = candidatesOf(summary, search);
  if (!sure.length && !unsure.length) return new Set();
  const failed = new Set(summary.errors.column('session'));
  const ranges = joinRanges([...sure, ...unsure].filter(({ number }) => failed.has(number)));
  const wanted = new Set(summary.errors.column('offset'));
  const offsets = new Set<number>();
  for await (const { matches } of scan(files, { segment, summary, ranges, only: wanted }, search)) {
    signal.throwIfAborted();
    for (const { from } of matches) offsets.add(from);
  }
  return offsets;
}

/** The tally of all errors, and how far into each file it has come. */
interface RunningTally {
  tally: ErrorTally<Place>;
  progress: Map<Segment, { size: number; errors: number }>;
}

const startTally = (): RunningTally => ({ tally: new ErrorTally(), progress: new Map() });

/** Finds the groups of errors in a folder. */
export class ErrorFinder {
  /** The page opens with no filter, so that answer is carried on from one search to the next. */
  private running = startTally();

  async find(files: Files, search: Search, page: PageRequest): Promise<Page<ErrorGroup>> {
    const tally = isUnfiltered(search)
      ? await this.countAll(files)
      : await this.countMatching(files, search, page.signal);
    return tally.page(search, page, (places) => readPlaces(places, exampleOf));
  }

  private async countAll(files: Files): Promise<ErrorTally<Place>> {
    const present = new Set(files.segments);
    if ([...this.running.progress.keys()].some((it) => !present.has(it)))
      this.running = startTally();
    const { tally, progress } = this.running;
    for (const segment of files.segments) {
      if (progress.get(segment)?.size === segment.size) continue;
      const summary = await files.summaryOf(segment);
      await files.pacer.run(() => {
        count(tally, segment, summary, { search: EVERYTHING, skip: progress.get(segment)?.errors });
        progress.set(segment, { size: summary.size, errors: summary.errors.length });
      });
    }
    return tally;
  }

  private async countMatching(
    files: Files,
    search: Search,
    signal: AbortSignal,
  ): Promise<ErrorTally<Place>> {
    const tally = new ErrorTally<Place>();
    const needsRecords = search.text || search.mdc.length;
    for (const segment of files.segments) {
      const offsets = needsRecords
        ? await matchingOffsets(files, segment, search, signal)
        : undefined;
      const summary = await files.summaryOf(segment);
      await files.pacer.run(() => count(tally, segment, summary, { search, offsets }));
    }
    return tally;
  }
}
