// A series is an archive's name that lacks only its number, such as `app.log.2026-01-05.` and a gap.
import type { RollingRules } from './contract.js';
import { dateFormat } from './date-format.js';
import { boundsOf } from './period.js';

/** Marks the gap. No file's name has this character. */
const INDEX = '\0';
/** Matches `.gz` or `.zip` at the end of a name, or else the end itself. */
export const PACKED_SUFFIX = /(\.gz|\.zip)?$/;
/** A field of `fileNamePattern`, or the text up to the next one. */
const TOKEN = /%d(?:\{.*?\})?|%[DIi%]|%|[^%]+/g;

/** How a log's archives are named. */
export interface Naming {
  /** The names have a date in them. */
  dated: boolean;
  /** Every archive has a number. Otherwise only those do that share their date. */
  numbered: boolean;
  /** The series of a file that was begun at that time. */
  seriesAt(time: number): string;
}

/** A piece of a name: fixed text, or a date. */
type Part = string | ((time: number) => string);

/** The name of the series' archive with that number, or of the one that has none. */
export function nameIn(series: string, index?: number): string {
  if (index === undefined) return series.replace(`.${INDEX}`, '');
  return series.replaceAll(INDEX, `${index}`);
}

function partOf(token: string, datePattern: string): Part {
  if (token === '%D') return dateFormat(datePattern);
  if (token.startsWith('%d')) return dateFormat(token.slice('%d{'.length, -1) || 'yyyy-MM-dd');
  if (token === '%i') return INDEX;
  if (token === '%I') return `.${INDEX}`;
  return token === '%%' ? '%' : token;
}

/** Reads the rules' pattern for names. The default is the file's name, then a date or a number. */
export function namingOf(rules: RollingRules): Naming {
  const { file, datePattern = '', fileNamePattern, period } = rules;
  const pattern = fileNamePattern ?? file.replaceAll('%', '%%') + (datePattern ? '%D' : '.%i');
  const parts = (pattern.match(TOKEN) ?? []).map((token) => partOf(token, datePattern));
  const dated = parts.some((part) => typeof part !== 'string');
  return {
    dated,
    numbered: parts.includes(INDEX) || !dated,
    seriesAt(time) {
      const [start] = period ? boundsOf(period, time, true) : [time];
      const name = parts.map((part) => (typeof part === 'string' ? part : part(start))).join('');
      return name.includes(INDEX) ? name : name.replace(PACKED_SUFFIX, `.${INDEX}$&`);
    },
  };
}
