import type { SessionRow } from '../../protocol/collector-api.js';
import type { Segment } from '../journal/segment.js';
import {
  fromCursor,
  type Page,
  type PageRequest,
  type Search,
  toCursor,
} from '../search/archive.js';
import { candidatesOf, joinRanges } from './candidates.js';
import { describeSessions } from './describe-sessions.js';
import { PLACE } from './find-records.js';
import { type Files, scan } from './scan.js';
import type { SessionPart } from './session-parts.js';

/** One search for sessions. */
interface Job {
  files: Files;
  search: Search;
  signal: AbortSignal;
}

/** The sessions that have a matching record in that file, of those that pass `isWanted`. */
async function matchingParts(
  { files, search, signal }: Job,
  segment: Segment,
  isWanted: (part: SessionPart) => boolean,
): Promise<SessionPart[]> {
  const summary = await files.summaryOf(segment);
  const { sure, unsure } = await files.pacer.run(() => candidatesOf(summary, search));
  const undecided = unsure.filter(isWanted);
  if (!undecided.length) return sure.filter(isWanted);
  const unmatched = new Set(undecided.map(({ id }) => id));
  const plan = { segment, summary, ranges: joinRanges(undecided), sessions: unmatched };
  for await (const { matches } of scan(files, plan, search)) {
    signal.throwIfAborted();
    for (const { record } of matches) unmatched.delete(record.session);
    if (!unmatched.size) break;
  }
  return [...sure.filter(isWanted), ...undecided.filter(({ id }) => !unmatched.has(id))];
}

/** Those of the parts whose sessions match in none of these files, which earlier pages have listed. */
async function notListedIn(
  job: Job,
  segments: Segment[],
  parts: SessionPart[],
): Promise<SessionPart[]> {
  const ids = new Set(parts.map(({ id }) => id));
  for (const segment of ids.size ? segments : []) {
    for (const { id } of await matchingParts(job, segment, (part) => ids.has(part.id)))
      ids.delete(id);
  }
  return parts.filter(({ id }) => ids.has(id));
}

/** A page of sessions. Each is listed at the newest file in which it matches. */
export async function findSessions(
  files: Files,
  search: Search,
  { limit, cursor, signal }: PageRequest,
): Promise<Page<SessionRow>> {
  const job = { files, search, signal };
  const resumed = fromCursor(cursor, PLACE) ?? { file: Infinity, offset: Infinity };
  const newer = files.segments.filter(({ number }) => number > resumed.file);
  const seen = new Set<string>();
  const listed = new Set<string>();

  for (const segment of files.segments.toReversed()) {
    const file = segment.number;
    if (file > resumed.file) continue;
    const matching = await matchingParts(job, segment, ({ id }) => !seen.has(id));
    for (const { id } of matching) seen.add(id);
    const unlisted = matching.filter(({ to }) => file < resumed.file || to <= resumed.offset);
    const parts = await notListedIn(job, newer, unlisted);
    for (const { id, to } of parts.sort((one, other) => other.to - one.to)) {
      if (listed.size === limit) {
        return {
          rows: await describeSessions(files, listed),
          next: toCursor({ file, offset: to }),
        };
      }
      listed.add(id);
    }
  }
  return { rows: await describeSessions(files, listed) };
}
