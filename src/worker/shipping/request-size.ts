// A request whose answer is lost is sent again in full, and Chromium repeats it by itself on each
// idle connection. So after a failure, all tabs keep their requests small for a while.
import type { StoredFile, StoredLog } from '../../protocol/schema.js';
import type { Draft } from '../storage/draft.js';
import { timeLeft } from './lease.js';

const SMALL_REQUESTS_MS = 600_000;
const SMALL_REQUEST_CHARS = 32_000;
/** A large backlog must not take thousands of requests. */
const SHARE_OF_BACKLOG = 1 / 20;

export function keepRequestsSmall(draft: Draft, log: StoredLog): void {
  draft.edit(log).cautiousUntil = Date.now() + SMALL_REQUESTS_MS;
}

/** The server may have kept the request, and may do so again with the next. */
export function noteNoAnswer(draft: Draft, log: StoredLog): void {
  draft.edit(log).isUnanswered = true;
}

export function noteAnswer(draft: Draft, log: StoredLog): void {
  if (log.isUnanswered) delete draft.edit(log).isUnanswered;
}

/** An estimate, which takes all of the file's entries to be of one size. */
const waitingChars = ({ chars, start, shipped, end }: StoredFile): number =>
  (chars * (end - shipped)) / (end - start || 1);

/** The largest request that this log may send now. */
export function maxRequestChars(draft: Draft, { id, cautiousUntil = 0 }: StoredLog): number {
  if (!timeLeft(cautiousUntil, SMALL_REQUESTS_MS)) return Infinity;
  const backlogChars = draft.filesOf(id).reduce((sum, file) => sum + waitingChars(file), 0);
  return Math.max(SMALL_REQUEST_CHARS, backlogChars * SHARE_OF_BACKLOG);
}

/** Whether a request that is kept small is still so large that a single record had better go ahead of it. */
export const isWorthLoneRecord = (allowedChars: number): boolean =>
  allowedChars > SMALL_REQUEST_CHARS && allowedChars < Infinity;
