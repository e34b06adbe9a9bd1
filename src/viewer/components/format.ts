import { now } from '../../platform/now.js';
import { SEVERITIES } from '../../reading/levels.js';

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');
let numberFormat: Intl.NumberFormat | undefined;
let dayFormat: Intl.DateTimeFormat | undefined;

/** The local time as `09:30:00.125`. */
export function clock(time: number): string {
  const date = new Date(time);
  const parts = [date.getHours(), date.getMinutes(), date.getSeconds()];
  return `${parts.map((part) => pad(part)).join(':')}.${pad(date.getMilliseconds(), 3)}`;
}

/** The local day as `Jan 5`, where the year is shown nearby. */
export function shortDay(time: number): string {
  dayFormat ??= new Intl.DateTimeFormat('en', { month: 'short', day: 'numeric' });
  return Number.isNaN(new Date(time).getTime()) ? '' : dayFormat.format(time);
}

/** The local day as `Jan 5, 2026`. */
export function day(time: number): string {
  const monthAndDay = shortDay(time);
  return monthAndDay && `${monthAndDay}, ${new Date(time).getFullYear()}`;
}

/** The local day and time as `Jan 5, 2026, 09:30:00`. */
export function dayAndClock(time: number): string {
  return `${day(time)}, ${clock(time).slice(0, 8)}`;
}

/** The local time as `2026-01-05T09:30:00.125`. */
export function localIso(time: number): string {
  const date = new Date(time);
  return `${pad(date.getFullYear(), 4)}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}T${clock(time)}`;
}

/** A number with its thousands marked. */
export function count(value: number): string {
  numberFormat ??= new Intl.NumberFormat('en');
  return numberFormat.format(value);
}

/** `1 record`, `2 records`. */
export function plural(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
}

/** A file's size, in the units of `maxFileSize`. */
export function size(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  if (bytes < 1023.5 * 2 ** 10) return `${Math.round(bytes / 2 ** 10)} KB`;
  if (bytes < 1023.5 * 2 ** 20) return `${(bytes / 2 ** 20).toFixed(1)} MB`;
  return `${(bytes / 2 ** 30).toFixed(1)} GB`;
}

/** A length of time, roughly. */
export function duration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${Number((ms / 1000).toFixed(ms < 10_000 ? 2 : 0))} s`;
  if (ms < 7_200_000) return `${Math.round(ms / 60_000)} min`;
  return ms < 172_800_000
    ? `${Math.round(ms / 3_600_000)} h`
    : `${Math.round(ms / 86_400_000)} days`;
}

/** The class that gives a severity its colour. */
export function severityClass(severity: number): string {
  return SEVERITIES[severity]?.name.toLowerCase() ?? 'info';
}

/** The start of a text, on one line. */
export function oneLine(text: string, maxChars = 300): string {
  return text.slice(0, maxChars).replace(/\r?\n\s*/g, ' ↵ ') + (text.length > maxChars ? '…' : '');
}

/** How long ago a time was, or its day and time if that is more than a day. */
export function ago(time: number): string {
  const elapsedMs = now() - time;
  if (elapsedMs < -60_000 || elapsedMs > 86_400_000) return dayAndClock(time).slice(0, -3);
  return elapsedMs < 60_000 ? 'just now' : `${duration(elapsedMs)} ago`;
}

/** What went wrong, for the reader. */
export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The names that are set, as the value of `class`. */
export function classes(...names: unknown[]): string {
  return names.filter((name) => name && typeof name === 'string').join(' ');
}

/** A stretch of time as `Jan 5, 2026, 09:30:00 – 09:45:00`. Either end may be open. */
export function timeRange(from: number | undefined, to: number | undefined): string {
  const exactly = (time: number): string => clock(time).replace(/\.(000|999)$/, '');
  const whole = (time: number): string => `${day(time)}, ${exactly(time)}`;
  if (from === undefined) return to === undefined ? '' : `until ${whole(to)}`;
  if (to === undefined) return `from ${whole(from)}`;
  return `${whole(from)} – ${day(from) === day(to) ? exactly(to) : whole(to)}`;
}

/** A web vital's value in its unit. */
export function formatVital(name: string, value: number): string {
  return name === 'CLS' ? value.toFixed(2) : duration(value);
}
