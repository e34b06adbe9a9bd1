const MINUTE_MS = 60_000;
/** This many messages in a minute go at once. */
const BURST = 5;
/** Later ones keep this distance, which allows five more and still meets 15 seconds. */
const SPACING_MS = 12_000;

/** The times that still count against the limit. A clock that was set back must not silence alerts. */
export const withinLastMinute = (sentAt: readonly number[], now: number): number[] =>
  sentAt.filter((time) => Math.abs(now - time) <= MINUTE_MS);

/**
 * How many of the waiting alerts go into the next message: one, all as a digest, or none yet. No
 * minute has more than ten messages.
 */
export function nextMessageSize(waiting: number, sentAt: readonly number[], now: number): number {
  const recent = withinLastMinute(sentAt, now);
  const room = BURST - recent.length;
  if (room > 0) return waiting <= room ? Math.min(waiting, 1) : waiting;
  return now - Math.max(...recent) > SPACING_MS ? waiting : 0;
}
