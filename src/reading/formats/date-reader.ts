// Reads what rolling/date-format.ts and Java's date formats write.
import { timeZone } from '../../layouts/time-zone.js';
import { MINUTE_MS, type Zone } from '../../rolling/date-format.js';
import { escapeRegex } from '../query/find-text.js';
import type { Clock, WallTime } from './clock.js';
import { HALF_OF_DAY, isAfternoon, MONTH_NAME, monthOf } from './languages.js';

const HOUR_MS = 60 * MINUTE_MS;
const OFFSET = String.raw`[+-]\d\d(?::?\d\d)?`;
/** Such as `Europe/Berlin`. */
const ZONE_ID = String.raw`[A-Z][a-z]+/[\w/-]{1,40}`;

/** Hours ahead of UTC. A name that several zones share, such as CST or IST, tells nothing. */
const ZONE_HOURS = new Map(
  Object.entries({
    ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3 },
    ...{ SGT: 8, HKT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13, BRT: -3 },
    ...{ EDT: -4, EST: -5, CDT: -5, MDT: -6, MST: -7, PDT: -7, PST: -8, HST: -10 },
  }),
);

/** The names of log4j, Log4j 2 and logback. */
const NAMED_FORMATS: Record<string, string> = {
  DEFAULT: 'yyyy-MM-dd HH:mm:ss,SSS',
  ISO8601: 'yyyy-MM-dd HH:mm:ss,SSS',
  ISO8601_BASIC: "yyyyMMdd'T'HHmmss,SSS",
  ISO8601_OFFSET_DATE_TIME_HH: 'yyyy-MM-dd HH:mm:ss,SSSX',
  ISO8601_OFFSET_DATE_TIME_HHMM: 'yyyy-MM-dd HH:mm:ss,SSSX',
  ISO8601_OFFSET_DATE_TIME_HHCMM: 'yyyy-MM-dd HH:mm:ss,SSSX',
  ABSOLUTE: 'HH:mm:ss,SSS',
  DATE: 'dd MMM yyyy HH:mm:ss,SSS',
  COMPACT: 'yyyyMMddHHmmssSSS',
};

/** Reads the times of one date format. */
export interface DateReader {
  /** A regular expression, without groups, for such a time. */
  source: string;
  /** Undefined if the text is no such time. */
  read(text: string, clock: Clock): number | undefined;
}

interface Part {
  source: string;
  /** For a number: the source to use if another number follows with nothing between. */
  tight?: string;
  set?(time: WallTime, text: string): void;
}

function offsetOf(text: string): number | undefined {
  const [, sign, hours, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(text) ?? [];
  if (sign)
    return (sign === '-' ? -1 : 1) * (Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS);
  const named = ZONE_HOURS.get(text);
  return named === undefined ? undefined : named * HOUR_MS;
}

function setting<Key extends keyof WallTime>(
  key: Key,
  read: (text: string) => WallTime[Key],
): Part['set'] {
  return (time, text) => {
    time[key] = read(text);
  };
}

function adding(toMs: (text: string) => number): Part['set'] {
  return (time, text) => {
    time.ms += toMs(text);
  };
}

/** SimpleDateFormat pads a count of milliseconds to any width. Newer formats write a fraction. */
function subsecond(width: number): Part {
  let isFraction = width === 3;
  const toMs = (text: string): number => {
    isFraction ||= Number(text) > 999;
    return Number(isFraction ? text.padEnd(3, '0').slice(0, 3) : text);
  };
  return { source: String.raw`\d{1,9}`, tight: String.raw`\d{${width}}`, set: adding(toMs) };
}

function partOf(letter: string, width: number): Part | undefined {
  const number = (source: string, set?: Part['set']): Part => ({
    source,
    tight: String.raw`\d{${Math.max(width, 2)}}`,
    set,
  });
  const hours = (perDay: number): Part =>
    number(
      String.raw`2[0-4]|[01]?\d`,
      adding((text) => (Number(text) % perDay) * HOUR_MS),
    );
  switch (letter) {
    case 'y':
    case 'Y':
      return width === 2
        ? number(
            String.raw`\d\d`,
            setting('year', (text) => 2000 + Number(text)),
          )
        : { ...number(String.raw`\d{4}`, setting('year', Number)), tight: String.raw`\d{4}` };
    case 'M':
    case 'L':
      return width > 2
        ? {
            source: MONTH_NAME,
            set: setting('month', monthOf),
          }
        : number(
            '1[0-2]|0?[1-9]',
            setting('month', (text) => Number(text) - 1),
          );
    case 'd':
      return number(String.raw`[12]\d|3[01]|[0 ]?[1-9]`, setting('day', Number));
    case 'H':
    case 'k':
      return hours(24);
    case 'h':
    case 'K':
      return hours(12);
    case 'a':
      return { source: HALF_OF_DAY, set: adding((text) => (isAfternoon(text) ? 12 * HOUR_MS : 0)) };
    case 'm':
      return number(
        String.raw`[0-5]?\d`,
        adding((text) => Number(text) * MINUTE_MS),
      );
    case 's':
      return number(
        String.raw`[0-6]?\d`,
        adding((text) => Number(text) * 1000),
      );
    case 'S':
    case 'n':
      return subsecond(letter === 'n' ? 3 : width);
    case 'X':
    case 'x':
    case 'Z':
      return { source: `Z|${OFFSET}`, set: setting('offsetMs', offsetOf) };
    case 'z': {
      const name = width > 3 ? '[A-Z][A-Za-z -]{1,40} Time' : '[A-Z]{1,5}';
      const set: Part['set'] = (time, text) => {
        if (text.includes('/')) time.zone = timeZone(text);
        else time.offsetMs = offsetOf(text);
      };
      return { source: `${ZONE_ID}|GMT${OFFSET}|${name}`, set };
    }
    case 'E':
    case 'G':
      return { source: 'Anno Domini|[A-Z][A-Za-z]{1,8}' };
    default:
      return 'wWDFu'.includes(letter) ? number(String.raw`\d{1,${Math.max(width, 3)}}`) : undefined;
  }
}

/** Loggers differ in a comma or a point before the fraction, and a space or a T before the hour. */
function literalPart(token: string): Part {
  const text = token.replace(/''?/g, (quotes) => quotes.slice(1));
  if (text === ',' || text === '.') return { source: '[,.]' };
  if (text === ' ' || text === 'T') return { source: '[ T\u202f]' };
  return text === 'Z'
    ? { source: 'Z', set: setting('offsetMs', () => 0) }
    : { source: escapeRegex(text) };
}

/** Throws, in words for the user, if the format is none. `zone` is the one that the pattern names. */
export function dateReader(format: string, zone?: Zone): DateReader {
  if (format === 'UNIX' || format === 'UNIX_MILLIS') {
    const unit = format === 'UNIX' ? 's' : 'ms';
    return { source: String.raw`\d{1,15}`, read: (text, clock) => clock.fromEpoch(+text, unit) };
  }
  const name = format.toUpperCase().replace(/_(MICROS|NANOS|PERIOD)$/, '');
  const tokens = (NAMED_FORMATS[name] ?? format).match(
    /''|'(?:[^']|'')*'|([a-zA-Z])\1*|[^a-zA-Z']+/g,
  );
  const parts = (tokens ?? []).map((token) => {
    const part = /^[a-z]/i.test(token) ? partOf(token.charAt(0), token.length) : literalPart(token);
    if (!part) throw new Error(`"${format}" is not a date pattern`);
    return part;
  });
  const sources = parts.map(
    ({ source, tight }, index) => (parts[index + 1]?.tight && tight) || source,
  );
  const groups = sources.map((source, index) => `(${parts[index]?.set ? '' : '?:'}${source})`);
  const whole = new RegExp(`^${groups.join('')}$`);
  const setters = parts.flatMap(({ set }) => set ?? []);

  return {
    source: sources.map((source) => `(?:${source})`).join(''),
    read(text, clock) {
      const found = whole.exec(text);
      if (!found) return;
      const time: WallTime = {
        year: undefined,
        month: undefined,
        day: 1,
        ms: 0,
        offsetMs: undefined,
        zone,
      };
      setters.forEach((set, index) => set(time, found[index + 1] ?? ''));
      return clock.fromWall(time);
    },
  };
}
