import { timeZone } from '../../layouts/time-zone.js';
import { attempt } from '../../platform/attempt.js';
import { DAY_MS, MINUTE_MS, type Zone } from '../../rolling/date-format.js';
import { LEVEL_VALUES } from '../levels.js';
import type { SourceSettings } from '../logs.js';
import { type ScaleName, SCALES } from './level-scales.js';

/** Milliseconds in each unit that a time may be counted in. */
export const TIME_UNITS = { s: 1000, ms: 1, us: 1e-3, ns: 1e-6 };
const DURATION_UNITS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: MINUTE_MS,
  h: 60 * MINUTE_MS,
  d: DAY_MS,
};
const MAX_SHIFT_MS = 100 * 365 * DAY_MS;

/** A source's settings, checked. */
export interface Choices {
  zone?: Zone;
  shiftMs: number;
  /** Midnight of the first day, as if in UTC. */
  day?: number;
  patterns: string[];
  timeUnit?: keyof typeof TIME_UNITS;
  scale?: ScaleName;
  /** By a level's name in upper case, or by its number. */
  ranks: Map<string, number>;
  encoding?: string;
}

function refuse(what: string, text: string, expected: string): never {
  throw new Error(`"${text}" is not ${what}. Give ${expected}.`);
}

function toZone(text: string): Zone | undefined {
  if (text === 'local') return timeZone();
  const id = text.replace(/^(?:UTC|GMT)?(?=[+-]\d)/i, 'GMT').replace(/^(Z|UTC)$/i, 'GMT');
  return timeZone(id) ?? refuse('a time zone', text, 'one such as UTC, Europe/Berlin or +02:00');
}

function toShift(text: string): number {
  let total = 0;
  const rest = text.replace(/^[+-]/, '').replace(/(\d+(?:\.\d+)?) ?(ms|[smhd]) ?/gy, (...found) => {
    const [, count, unit] = found as string[];
    total += Number(count) * (DURATION_UNITS[unit ?? ''] ?? 0);
    return '';
  });
  if ((rest && rest !== '0') || total > MAX_SHIFT_MS) {
    refuse('a shift in time', text, 'one such as +1.5s, -250ms or +1h30m');
  }
  return Math.round(text.startsWith('-') ? -total : total);
}

function toDay(text: string): number {
  const day = Date.parse(`${text}T00:00:00Z`);
  const isReal = new Date(day).toJSON()?.slice(0, 10) === text;
  return isReal ? day : refuse('a date', text, 'one such as 2026-01-05');
}

function toTimeUnit(text: string): Choices['timeUnit'] {
  if (!Object.hasOwn(TIME_UNITS, text)) refuse('a unit of time', text, 's, ms, us or ns');
  return text as Choices['timeUnit'];
}

function toLevels(text: string): Pick<Choices, 'scale' | 'ranks'> {
  const levels: Pick<Choices, 'scale' | 'ranks'> = { ranks: new Map() };
  for (const item of text.split(',').filter((part) => part.trim())) {
    const [name = '', rank] = item.split('=').map((part) => part.trim().toUpperCase());
    const value = rank && (/^\d+$/.test(rank) ? Number(rank) : LEVEL_VALUES.get(rank));
    if (typeof value === 'number') levels.ranks.set(name, value);
    else if (rank === undefined && Object.hasOwn(SCALES, name.toLowerCase())) {
      levels.scale = name.toLowerCase() as ScaleName;
    } else {
      const scales = Object.keys(SCALES).join(', ');
      refuse('a choice of levels', item, `a rank such as AUDIT=warn, or one of ${scales}`);
    }
  }
  return levels;
}

function toEncoding(text: string): string {
  const { encoding } = attempt(() => new TextDecoder(text)) ?? {};
  return encoding ?? refuse('an encoding', text, 'one such as windows-1251 or shift_jis');
}

/** Checks what the user typed. Throws, in words for the user, at what is wrong. */
export function choicesOf(settings: SourceSettings): Choices {
  function chosen<Value>(key: keyof SourceSettings, read: (text: string) => Value) {
    const text = settings[key]?.trim();
    return text ? read(text) : undefined;
  }
  return {
    zone: chosen('zone', toZone),
    shiftMs: chosen('shift', toShift) ?? 0,
    day: chosen('date', toDay),
    patterns: settings.pattern?.split('\n').filter((pattern) => pattern.trim()) ?? [],
    timeUnit: chosen('timeUnit', toTimeUnit),
    encoding: chosen('encoding', toEncoding),
    ...toLevels(settings.levels ?? ''),
  };
}
