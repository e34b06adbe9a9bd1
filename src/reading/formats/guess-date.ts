import { dateReader } from './date-reader.js';

/** Where two fit, as for 01/02/2026, the first is taken until a line tells them apart. */
const DAY_FORMATS = [
  ...['yyyy-MM-dd', 'yyyy/MM/dd', 'yyyy.MM.dd', 'yyyyMMdd', 'yyyy-MMM-dd'],
  ...['dd MMM yyyy', 'dd-MMM-yyyy', 'dd/MMM/yyyy', 'MMM d, yyyy', 'MMM d yyyy', 'EEE, d MMM yyyy'],
  ...['dd.MM.yyyy', 'dd/MM/yyyy', 'MM/dd/yyyy', 'dd-MM-yyyy', 'MM-dd-yyyy'],
  ...['yy/MM/dd', 'dd/MM/yy', 'MM/dd/yy', 'yy-MM-dd', 'dd-MM-yy', 'dd.MM.yy'],
  ...['EEE MMM d yyyy', 'EEE MMM d', 'MMM d', 'MM-dd'],
];
const TIME =
  /^(?<day>.{5,18}?(?<joint>, | - |[ \tT:,_-]))??\d\d?:\d\d:\d\d(?<fraction>[.,:]\d{1,9})?(?<half>[ \u202f][AP]M)?(?<zone>Z|[+-]\d\d(?::?\d\d)?| [+-]\d\d:?\d\d| (?:UTC|GMT(?:[+-]\d{4})?|MSK|(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific)\/[\w/-]{1,40}|[A-Z]{1,2}[SDE]T)\b)?(?<year> 20\d\d\b)?/;

let dayShapes: { format: string; shape: RegExp }[] | undefined;

function dayFormatsOf(text: string): string[] {
  dayShapes ??= DAY_FORMATS.map((format) => ({
    format,
    shape: new RegExp(`^${dateReader(format).source}$`),
  }));
  return dayShapes.filter(({ shape }) => shape.test(text)).map(({ format }) => format);
}

/** A date and time at the start of a text. */
export interface GuessedDate {
  length: number;
  /** The formats that fit, the likeliest first. */
  formats: string[];
}

/** Finds the format of the time that a text begins with. */
export function guessDate(text: string): GuessedDate | undefined {
  const found = TIME.exec(text);
  if (!found?.groups) return;
  const { day, joint = '', fraction, half, zone = '', year } = found.groups;
  const days = day ? dayFormatsOf(day.slice(0, -joint.length)) : [''];
  const hasYearLast = year && days[0]?.endsWith('MMM d');
  const time = [
    joint === 'T' ? "'T'" : joint,
    half ? 'h:mm:ss' : 'HH:mm:ss',
    fraction && `${fraction.charAt(0)}SSS`,
    half && ' a',
    zone && (/^ [A-Z]/.test(zone) ? ' z' : zone.replace(/\S+/, 'XXX')),
    hasYearLast && ' yyyy',
  ];
  if (!days.length) return;
  // Who writes AM and PM mostly writes the month first.
  if (half) days.sort((one, other) => Number(other[0] === 'M') - Number(one[0] === 'M'));
  return {
    length: found[0].length - (year && !hasYearLast ? year.length : 0),
    formats: days.map((format) => format + time.filter(Boolean).join('')),
  };
}
