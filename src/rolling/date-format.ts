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

/** `wall` shows the zone's wall clock in its UTC fields. */
type Field = (wall: Date, width: number, time: number, zone: Zone) => string | number;

const pad = (value: number, width: number): string => `${value}`.padStart(width, '0');

const word = (words: string, index: number, width: number): string =>
  words.split(' ')[index]!.slice(0, width > 3 ? 9 : 3);

const year = (wall: Date, width: number): number =>
  wall.getUTCFullYear() % (width === 2 ? 100 : Infinity);

const month: Field = (wall, width) =>
  width > 2 ? word(MONTHS, wall.getUTCMonth(), width) : wall.getUTCMonth() + 1;

const dayOfYear = (wall: Date): number =>
  Math.floor((+wall - Date.UTC(wall.getUTCFullYear(), 0)) / DAY_MS) + 1;

/** In en-US a week begins on Sunday, and belongs to the year of its Saturday. */
const saturday = (wall: Date): Date => new Date(+wall + (6 - wall.getUTCDay()) * DAY_MS);

function offsetText(offsetMs: number, width: number): string {
  const minutes = Math.floor(Math.abs(offsetMs) / MINUTE_MS);
  const hours = (offsetMs < 0 ? '-' : '+') + pad(Math.floor(minutes / 60), 2);
  return width > 1 ? hours + (width > 2 ? ':' : '') + pad(minutes % 60, 2) : hours;
}

const FIELDS: Record<string, Field> = {
  G: (_, width) => (width > 3 ? 'Anno Domini' : 'AD'),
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
    zone.name?.(time, width > 3) ?? `GMT${offsetText(+wall - time, 3)}`,
  Z: (wall, _, time) => offsetText(+wall - time, 2),
  X: (wall, width, time) => (+wall === time ? 'Z' : offsetText(+wall - time, width)),
};

/** Formats times as Java's SimpleDateFormat does in en-US. Never throws: check the pattern first. */
export function dateFormat(pattern: string, zone = LOCAL_ZONE): (time: number) => string {
  const tokens = (pattern.match(/''|'(?:[^']|'')*'|([a-zA-Z])\1*|[^a-zA-Z']+/g) ?? []).map(
    (token) => {
      const field = FIELDS[token[0]!];
      if (field) return { field, width: token.length };
      return token.replace(/''?/g, (quotes) => quotes.slice(1));
    },
  );
  return (time) => {
    time = Math.floor(time);
    const wall = new Date(time + zone.offset(time));
    let text = '';
    for (const token of tokens) {
      if (typeof token === 'string') text += token;
      else {
        const value = token.field(wall, token.width, time, zone);
        text += typeof value === 'string' ? value : pad(value, token.width);
      }
    }
    return text;
  };
}
