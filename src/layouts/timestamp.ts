import { checkDatePattern } from '../options/check-date-pattern.js';
import { dateFormat } from '../rolling/date-format.js';
import { rememberLast } from './remember-last.js';
import { timeZone } from './time-zone.js';

/** Hears what is wrong with a pattern. If it returns, log4j's own fallback is used. */
export type OnProblem = (problem: string) => void;

const ISO8601 = 'yyyy-MM-dd HH:mm:ss,SSS';
const NAMED_FORMATS: Record<string, string> = {
  ISO8601,
  ABSOLUTE: 'HH:mm:ss,SSS',
  DATE: 'dd MMM yyyy HH:mm:ss,SSS',
};

function isDatePattern(pattern: string): boolean {
  try {
    checkDatePattern('', pattern);
    return true;
  } catch {
    return false;
  }
}

/** Formats times by a SimpleDateFormat pattern or one of log4j's three names. */
export function timestamp(
  format: string,
  zoneId: string | undefined,
  onProblem: OnProblem,
): (time: number) => string {
  let pattern = NAMED_FORMATS[format.toUpperCase()] ?? format;
  if (pattern && !isDatePattern(pattern)) {
    onProblem(`"${format}" is not a date pattern`);
    pattern = ISO8601;
  }
  const zone = timeZone(zoneId);
  if (!zone) onProblem(`"${zoneId}" is not a time zone`);
  return rememberLast(dateFormat(pattern, zone ?? timeZone('GMT')));
}
