// Finds the time in a line that fits no pattern.
import { guessDate } from '../guess-date.js';

const MAX_SEARCHED_CHARS = 300;
const MAX_DAY_CHARS = 20;
const TIME_OF_DAY = /\d\d?:\d\d:\d\d/g;
const DAY_START =
  /(?:^|[^\w.])(?=\d|Mon|Tue|Wed|Thu|Fri|Sat|Sun|Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)/g;
/** A level's initial, and a day without separators: `E0105 09:30:00.125000`. */
const AFTER_INITIAL = /^([DIWEF])((\d{4})?[01]\d[0-3]\d \d\d:\d\d:\d\d\.\d{3,9})\b/;
const EPOCH = /^\[?(1\d{9}(?:\.\d{1,9}|\d{3}))\b/;
const ENCLOSED = /^(\[\]|\(\)|"")$/;

/** A date with its time of day, somewhere in a line. */
export interface FoundTime {
  text: string;
  /** Its format, where the text alone doesn't tell. */
  format?: string;
  level?: string;
  /** The line, less the time if that is a column or has brackets of its own. */
  rest: string;
  /** It begins the line or stands in brackets, unlike a date that a sentence mentions. */
  isSetApart: boolean;
}

function cutOut(line: string, start: number, end: number): FoundTime {
  const margin = Number(ENCLOSED.test(line.charAt(start - 1) + line.charAt(end)));
  const before = line.slice(0, start - margin);
  const after = line.slice(end + margin);
  // Inside a longer bracket, or after a label, it would leave a hole.
  const isColumn = /(^|[,;|]|[^:] )$/.test(before);
  const without = before + (isColumn ? after.replace(/^[,;:|]?\s*/, '') : after);
  return {
    text: line.slice(start, end),
    rest: (margin || isColumn ? without : line).trimEnd(),
    isSetApart: start === margin || line[start - 1] === '[',
  };
}

/** The first time that names its day. One without could be a duration. */
export function findTime(line: string): FoundTime | undefined {
  const [lead, level, dated, year] = AFTER_INITIAL.exec(line) ?? [];
  if (lead && dated) {
    const format = `${year ? 'yyyy' : ''}MMdd HH:mm:ss.SSS`;
    return { text: dated, format, level, rest: line.slice(lead.length).trim(), isSetApart: true };
  }
  const [whole, epoch] = EPOCH.exec(line) ?? [];
  if (whole && epoch) return cutOut(line, whole.length - epoch.length, whole.length);

  const head = line.slice(0, MAX_SEARCHED_CHARS);
  if (!head.includes(':')) return;
  for (const { index: timeAt } of head.matchAll(TIME_OF_DAY)) {
    const from = Math.max(0, timeAt - MAX_DAY_CHARS);
    for (const { 0: gap, index } of head.slice(from, timeAt).matchAll(DAY_START)) {
      // The searched part may begin inside a word.
      if (from && !gap) continue;
      const start = from + index + gap.length;
      const date = guessDate(head.slice(start));
      const hasDay = date?.formats[0]?.includes('d');
      if (date && hasDay) return cutOut(line, start, start + date.length);
    }
  }
  return undefined;
}
