/** A time zone, as far as a date format needs one. */
export interface Zone {
  /** How far the wall clock is ahead of UTC at that time, in ms. */
  offset(time: number): number;
  /** The name for `z`. Without one, the offset is written. */
  name?(time: number, long: boolean): string;
}

export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;

export const LOCAL_ZONE: Zone = {
  offset: (time) => new Date(time).getTimezoneOffset() * -MINUTE_MS,
};

const MONTHS =
  'January February March April May June July August September October November December';
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday';
/** A letter that is written this often, as in `MMMM`, asks for a whole word. */
const WORD_WIDTH = 4;

/** A quote for a quote, quoted text, a run of one letter, or other text. */
const TOKEN = /''|'(?:[^']|'')*'|([a-zA-Z])\1*|[^a-zA-Z']+/g;

/** `wall` shows the zone's wall clock in its UTC fields. `width` is how often the letter is written. */
type Field = (wall: Date, width: number, time: number, zone: Zone) => string | number;

const pad = (value: number, width: number): string => `${value}`.padStart(width, '0');

function word(words: string, index: number, width: number): string {
  const whole = words.split(' ')[index] ?? '';
  return width >= WORD_WIDTH ? whole : whole.slice(0, 3);
}

const year = (wall: Date, width: number): number =>
  width === 2 ? wall.getUTCFullYear() % 100 : wall.getUTCFullYear();

const month: Field = (wall, width) =>
  width > 2 ? word(MONTHS, wall.getUTCMonth(), width) : wall.getUTCMonth() + 1;

const dayOfYear = (wall: Date): number =>
  Math.floor((wall.getTime() - Date.UTC(wall.getUTCFullYear(), 0)) / DAY_MS) + 1;

/** In en-US a week begins on Sunday, and belongs to the year of its Saturday. */
const saturday = (wall: Date): Date => new Date(wall.getTime() + (6 - wall.getUTCDay()) * DAY_MS);

/** By width: `+01`, `+0100` or `+01:00`. */
function offsetText(wall: Date, width: number, time: number): string {
  const offsetMs = wall.getTime() - time;
  const minutes = Math.floor(Math.abs(offsetMs) / MINUTE_MS);
  const hours = (offsetMs < 0 ? '-' : '+') + pad(Math.floor(minutes / 60), 2);
  if (width === 1) return hours;
  return hours + (width === 2 ? '' : ':') + pad(minutes % 60, 2);
}

/** By SimpleDateFormat's letters. */
const FIELDS: Record<string, Field> = {
  G: (_, width) => (width >= WORD_WIDTH ? 'Anno Domini' : 'AD'),
  y: year,
  Y: (wall, width) => year(saturday(wall), width),
  M: month,
  L: month,
  w: (wall) => Math.ceil(dayOfYear(saturday(wall)) / 7),
  W: (wall) => Math.ceil((wall.getUTCDate() + 6 - wall.getUTCDay()) / 7),
  D: dayOfYear,
  d: (wall) => wall.getUTCDate(),
  F: (wall) => Math.ceil(wall.getUTCDate() / 7),
  E: (wall, width) => word(WEEKDAYS, wall.getUTCDay(), width),
  u: (wall) => wall.getUTCDay() || 7,
  a: (wall) => (wall.getUTCHours() < 12 ? 'AM' : 'PM'),
  H: (wall) => wall.getUTCHours(),
  k: (wall) => wall.getUTCHours() || 24,
  K: (wall) => wall.getUTCHours() % 12,
  h: (wall) => wall.getUTCHours() % 12 || 12,
  m: (wall) => wall.getUTCMinutes(),
  s: (wall) => wall.getUTCSeconds(),
  S: (wall) => wall.getUTCMilliseconds(),
  z: (wall, width, time, zone) =>
    zone.name?.(time, width >= WORD_WIDTH) ?? `GMT${offsetText(wall, 3, time)}`,
  Z: (wall, _, time) => offsetText(wall, 2, time),
  X: (wall, width, time) => (wall.getTime() === time ? 'Z' : offsetText(wall, width, time)),
};

/** Gives what one token of a pattern writes. */
function writerOf(token: string, zone: Zone): (wall: Date, time: number) => string {
  const field = FIELDS[token.charAt(0)];
  if (!field) {
    const unquoted = token.replace(/''?/g, (quotes) => quotes.slice(1));
    return () => unquoted;
  }
  return (wall, time) => {
    const value = field(wall, token.length, time, zone);
    return typeof value === 'string' ? value : pad(value, token.length);
  };
}

/** Formats times as Java's SimpleDateFormat does in en-US. Never throws: check the pattern first. */
export function dateFormat(pattern: string, zone = LOCAL_ZONE): (time: number) => string {
  const writers = (pattern.match(TOKEN) ?? []).map((token) => writerOf(token, zone));
  return (exactTime) => {
    const time = Math.floor(exactTime);
    const wall = new Date(time + zone.offset(time));
    let text = '';
    for (const write of writers) text += write(wall, time);
    return text;
  };
}
