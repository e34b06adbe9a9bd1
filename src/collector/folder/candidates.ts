import { levelValueOf } from '../../reading/levels.js';
import { wantsLogger, wantsTime } from '../../reading/query/conditions.js';
import type { Search } from '../search/archive.js';
import type { Range } from './read-blocks.js';
import type { SessionPart } from './session-parts.js';
import { mdcField, type Summary } from './summary.js';

/** The sessions of one file that a search may match. */
export interface Candidates {
  /** The summary proves that one of their records matches. */
  sure: SessionPart[];
  /** Only their records can tell. */
  unsure: SessionPart[];
}

/** Reading through a gap of this size costs less than a second read. */
const GAP_BYTES = 64 << 10;

/** The file's levels that the search wants, if it asks for a level and they are known. */
export function wantedLevels({ lists }: Summary, { level }: Search): string[] | undefined {
  return level && lists.values('level')?.filter((name) => levelValueOf(name) >= level.value);
}

/** For each condition but time and session, the sessions that meet it, where the summary knows. */
function sessionsByCondition(summary: Summary, search: Search): (Set<number> | undefined)[] {
  const { lists } = summary;
  const { level, loggers, mdc, version, error, text } = search;
  const sets = mdc.map(([key, value]) => lists.sessionsWith(mdcField(key), [value]));
  if (error !== undefined) sets.push(lists.sessionsWith('error', [error]));
  if (version !== undefined) sets.push(lists.sessionsWith('version', [version]));
  if (level) sets.push(lists.sessionsWith('level', wantedLevels(summary, search)));
  if (loggers.length) {
    const wanted = lists.values('logger')?.filter((logger) => wantsLogger(search, logger));
    sets.push(lists.sessionsWith('logger', wanted));
  }
  if (text) sets.push(undefined);
  return sets;
}

function partsAmong({ parts }: Summary, { session }: Search, numbers?: Set<number>): SessionPart[] {
  if (session !== undefined) return [parts.find(session) ?? []].flat();
  return numbers ? Array.from(numbers, (number) => parts.at(number)) : parts.all();
}

/** What a file's summary tells of a search. */
export function candidatesOf(summary: Summary, search: Search): Candidates {
  const candidates: Candidates = { sure: [], unsure: [] };
  if (!wantsTime(search, summary.start, summary.end)) return candidates;
  const sets = sessionsByCondition(summary, search);
  const known = sets.filter((set) => set !== undefined);

  // Two conditions may each be met by a different record, which is no match.
  const isProven = ({ start, end }: SessionPart): boolean => {
    const [hasFirst, hasLast] = [wantsTime(search, start), wantsTime(search, end)];
    if (!sets.length) return hasFirst || hasLast;
    return sets.length === 1 && known.length === 1 && hasFirst && hasLast;
  };

  for (const part of partsAmong(summary, search, known[0])) {
    const mayMatch =
      wantsTime(search, part.start, part.end) && known.every((set) => set.has(part.number));
    if (mayMatch) candidates[isProven(part) ? 'sure' : 'unsure'].push(part);
  }
  return candidates;
}

/** Ranges that cover those given, in order and with near ones joined. */
export function joinRanges(ranges: readonly Range[]): Range[] {
  const joined: Range[] = [];
  for (const { from, to } of ranges.toSorted((one, other) => one.from - other.from)) {
    const last = joined.at(-1);
    if (last && from <= last.to + GAP_BYTES) last.to = Math.max(last.to, to);
    else if (from < to) joined.push({ from, to });
  }
  return joined;
}
