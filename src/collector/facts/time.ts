// Devices have wrong clocks, so a record's own time counts only where its arrival makes it plausible.
import type { StoredRecord } from '../entry.js';

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
/** A device may have been offline this long. An older time is taken for a clock that is behind. */
export const MAX_BACKLOG_MS = 31 * DAY_MS;
export const MAX_AHEAD_MS = 5 * 60_000;

/** In milliseconds since 1970. */
export interface Times {
  /** The record's own. */
  time: number;
  received: number;
  /** The one of those two at which it counts. */
  at: number;
}

/**
 * A record from before `received` existed counts as received at its own time, but no later than
 * `written`, the last write to its file.
 */
export function timesOf(record: StoredRecord, written = Infinity): Times {
  const time = Date.parse(record.time);
  const noted = typeof record.received === 'string' ? Date.parse(record.received) : NaN;
  const received = Number.isNaN(noted) ? Math.min(time, written) : noted;
  const isPlausible = time >= received - MAX_BACKLOG_MS && time <= received + MAX_AHEAD_MS;
  return { time, received, at: isPlausible ? time : received };
}

/** A record's place in the order of time. */
export type Moment = { at: number; time: number; id: string };

/** Within a millisecond, a writer's records go by their number, and `w:9` is shorter than `w:10`. */
export const compareMoments = (one: Moment, other: Moment): number =>
  one.at - other.at ||
  one.time - other.time ||
  Buffer.byteLength(one.id) - Buffer.byteLength(other.id) ||
  Number(one.id > other.id) - Number(one.id < other.id);

/** Added to a time, it gives 15 digits for every year from 0 to 9999. */
export const TIME_OFFSET = 2e14;
const STAMP_CHARS = 33;

/**
 * A value as text that sorts in the order of time, so that SQL's `max` picks the latest record's.
 * The two dialects have no other way in common to do that.
 */
export function stamped({ at, time, id }: Moment, value: unknown): string {
  const idLength = String(Buffer.byteLength(id)).padStart(3, '0');
  return `${at + TIME_OFFSET}${time + TIME_OFFSET}${idLength}${JSON.stringify([id, value])}`;
}

export function unstamped<Value>(text: string): Moment & { value: Value } {
  const [id, value] = JSON.parse(text.slice(STAMP_CHARS)) as [string, Value];
  const timeAt = (start: number): number => Number(text.slice(start, start + 15)) - TIME_OFFSET;
  return { at: timeAt(0), time: timeAt(15), id, value };
}

export const iso = (time: number): string => new Date(time).toISOString();
