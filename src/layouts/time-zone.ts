import { attempt } from '../platform/attempt.js';
import { LOCAL_ZONE, MINUTE_MS, type Zone } from '../rolling/date-format.js';
import { rememberLast } from './remember-last.js';

/** Where Java's short name is not the initials of the long one. */
const SHORT_NAMES =
  'Coordinated Universal:UTC,Central European Standard:CET,Eastern European Standard:EET,' +
  'Western European Standard:WET,Moscow Standard:MSK,Nepal:NPT,Chile Standard:CLT,' +
  'Chile Summer:CLST,Brasilia Standard:BRT,Argentina Standard:ART,Singapore Standard:SGT,' +
  'Hong Kong Standard:HKT,Alaska Standard:AKST,Alaska Daylight:AKDT,Hawaii-Aleutian Standard:HST,' +
  'Pakistan Standard:PKT,Indochina:ICT,Western Indonesia:WIB,West Africa Standard:WAT,' +
  'Colombia Standard:COT,Peru Standard:PET,Türkiye Standard:TRT,Iran Standard:IRST,' +
  'Bangladesh Standard:BDT,Taiwan Standard:CST,Taipei Standard:CST';

function intlName(
  timeZone: string | undefined,
  timeZoneName: 'long' | 'longOffset',
): (time: number) => string {
  let format: Intl.DateTimeFormat | undefined;
  return (time) => {
    format ??= new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName });
    return format.formatToParts(time).find(({ type }) => type === 'timeZoneName')?.value ?? '';
  };
}

/** Intl is slow, and no zone changes within a minute. */
function perMinute<Value>(find: (time: number) => Value): (time: number) => Value {
  return rememberLast(find, (time) => Math.floor(time / MINUTE_MS));
}

function namer(timeZone?: string): Zone['name'] {
  const longName = perMinute(intlName(timeZone, 'long'));
  return (time, long) => {
    const name = longName(time);
    if (long || name.startsWith('GMT')) return name;
    const known = SHORT_NAMES.split(',').find((pair) => pair.startsWith(`${name.slice(0, -5)}:`));
    return known?.split(':')[1] ?? name.replace(/[^A-Z]/g, '');
  };
}

function fixedOffset(id: string): number | undefined {
  const [, sign, hours, minutes = 0] = /^GMT([+-])(\d\d?)(?::?([0-5]\d))?$/.exec(id) ?? [];
  if (!hours || Number(hours) >= 24) return undefined;
  const offsetMs = (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
  return sign === '-' ? -offsetMs : offsetMs;
}

function findZone(id: string): Zone | undefined {
  if (id === 'GMT')
    return { offset: () => 0, name: (_, long) => (long ? 'Greenwich Mean Time' : id) };
  const fixed = fixedOffset(id);
  if (fixed !== undefined) return { offset: () => fixed };
  const offsetName = intlName(id, 'longOffset');
  if (!attempt(() => offsetName(0))) return undefined;
  return { offset: perMinute((time) => fixedOffset(offsetName(time)) ?? 0), name: namer(id) };
}

const zones = new Map<string, Zone | undefined>();

/** The zone of an id such as `Asia/Tokyo` or `GMT+5`, or the local one. Undefined if unknown. */
export function timeZone(id?: string): Zone | undefined {
  if (id === undefined) return { ...LOCAL_ZONE, name: namer() };
  if (!zones.has(id)) zones.set(id, findZone(id));
  return zones.get(id);
}
