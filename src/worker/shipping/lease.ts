// Tabs take turns at shipping a log. A lease only spares the server repeats: nothing rests on it.
import type { StoredLog } from '../../protocol/schema.js';
import type { Draft } from '../storage/draft.js';

/** How long a tab that froze or closed while shipping keeps the others waiting. */
const LEASE_MS = 8000;
const MAX_PAUSE_MS = 3_600_000;

/** 0 if it is past, or further off than any that we set: the clock has then jumped back. */
export function timeLeft(until: number, longestMs: number): number {
  const leftMs = until - Date.now();
  return leftMs > 0 && leftMs <= longestMs ? leftMs : 0;
}

export function leaseHolder({ lease }: StoredLog): string | undefined {
  const [owner, until = 0] = lease ?? [];
  return timeLeft(until, LEASE_MS) ? owner : undefined;
}

/** Whether another has taken the lease and not given it back, as a tab that closed in mid-request. */
export function isLeftByOther({ lease }: StoredLog, owner: string): boolean {
  const [holder = owner] = lease ?? [];
  return holder !== owner;
}

export function takeLease(draft: Draft, log: StoredLog, owner: string): void {
  const [holder, until = 0] = log.lease ?? [];
  const willLast = holder === owner && timeLeft(until, LEASE_MS) > LEASE_MS / 2;
  if (!willLast) draft.edit(log).lease = [owner, Date.now() + LEASE_MS];
}

export function releaseLease(draft: Draft, log: StoredLog, owner: string): void {
  const [holder] = log.lease ?? [];
  if (holder === owner) delete draft.edit(log).lease;
}

/** Makes every tab and visit honour the server's `Retry-After`. */
export function beginPause(draft: Draft, log: StoredLog, forMs: number): void {
  draft.edit(log).quietUntil = Date.now() + Math.min(forMs, MAX_PAUSE_MS);
}

export const pauseLeftMs = ({ quietUntil = 0 }: StoredLog): number =>
  timeLeft(quietUntil, MAX_PAUSE_MS);
