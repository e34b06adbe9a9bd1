import { timeZone } from '../../layouts/time-zone.js';
import { dateFormat } from '../../rolling/date-format.js';

type FormatTime = (time: number) => string;

/** The letters after `%t` that SimpleDateFormat has an equal for. */
const PATTERNS: Record<string, string> = {
  Y: 'yyyy',
  y: 'yy',
  m: 'MM',
  b: 'MMM',
  h: 'MMM',
  B: 'MMMM',
  d: 'dd',
  e: 'd',
  j: 'DDD',
  a: 'EEE',
  A: 'EEEE',
  H: 'HH',
  k: 'H',
  I: 'hh',
  l: 'h',
  M: 'mm',
  S: 'ss',
  L: 'SSS',
  N: 'SSS000000',
  z: 'Z',
  Z: 'z',
  F: 'yyyy-MM-dd',
  T: 'HH:mm:ss',
  R: 'HH:mm',
  D: 'MM/dd/yy',
  r: 'hh:mm:ss a',
  c: 'EEE MMM dd HH:mm:ss z yyyy',
};

const OTHERS: Record<string, FormatTime> = {
  p: (time) => dateFormat('a')(time).toLowerCase(),
  C: (time) => dateFormat('yyyy')(time).slice(0, 2),
  s: (time) => `${Math.floor(time / 1000)}`,
  Q: (time) => `${time}`,
};

/** What `%t` and this letter write in java.util.Formatter, or undefined if they mean nothing. */
export function timeConversion(letter: string): FormatTime | undefined {
  const pattern = PATTERNS[letter];
  return pattern ? dateFormat(pattern, timeZone()) : OTHERS[letter];
}
