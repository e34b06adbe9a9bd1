import { asText, isObject } from '../json-values.js';
import { type DateReader, dateReader } from './date-reader.js';
import { guessDate } from './guess-date.js';
import type { Reading } from './reading.js';

const MAX_DATE_READERS = 8;
const COUNT = /^\d{9,19}(\.\d+)?$/;
const UNIT_OF_KEY: Record<string, 'ms' | 'us' | undefined> = {
  timeMillis: 'ms',
  __REALTIME_TIMESTAMP: 'us',
};
/** ISO 8601 without seconds. */
const SHORT_FORMATS = ['yyyy-MM-dd', 'yyyy-MM-dd HH:mm', 'yyyy-MM-dd HH:mmXXX'];

/** Reads times of no stated format: counts since 1970, dates as text, and seconds with nanoseconds. */
export class TimeReader {
  /** For the formats that were met, the latest first. */
  private readers: DateReader[] = [];

  constructor(private readonly reading: Reading) {}

  /** Undefined if the value is no time. */
  read(value: unknown, key: string): number | undefined {
    const { clock } = this.reading;
    if (typeof value === 'number') return clock.fromEpoch(value, UNIT_OF_KEY[key]);
    if (isObject(value)) {
      const seconds = parseFloat(asText(value.epochSecond ?? value.seconds ?? value.timestamp));
      const nanos = parseFloat(asText(value.nanoOfSecond ?? value.nanos ?? 0));
      return clock.fromEpoch(seconds * 1000 + Math.floor(nanos / 1e6), 'ms');
    }
    if (typeof value !== 'string') return;
    return COUNT.test(value) ? this.read(Number(value), key) : this.readText(value);
  }

  /** Undefined if the text is no time. */
  readText(value: string, format?: string): number | undefined {
    const { clock } = this.reading;
    if (COUNT.test(value)) return clock.fromEpoch(Number(value));
    // JavaScript's `Date` ends its text with the name of the zone.
    const text = value.endsWith(')') ? value.replace(/ \([^()]{1,60}\)$/, '') : value;
    for (const reader of this.readers) {
      const time = reader.read(text, clock);
      if (time !== undefined) return time;
    }
    return this.learn(text, format ? [format] : this.formatsOf(text));
  }

  private learn(text: string, formats: string[]): number | undefined {
    for (const format of formats) {
      const reader = dateReader(format);
      const time = reader.read(text, this.reading.clock);
      if (time === undefined) continue;
      this.readers = [reader, ...this.readers].slice(0, MAX_DATE_READERS);
      return time;
    }
    return undefined;
  }

  private formatsOf(text: string): string[] {
    const guessed = guessDate(text);
    if (guessed?.length !== text.length) return /^\d{4}-.{5,17}$/.test(text) ? SHORT_FORMATS : [];
    const { choices, assume } = this.reading.options;
    const chosen = guessed.formats.filter((format) => choices.patterns.includes(`%d{${format}}`));
    if (chosen.length) return chosen;
    const [format, other] = guessed.formats;
    const said = `Dates are read as ${format}, though the pattern "%d{${other}}" fits too.`;
    if (other) assume({ setting: 'pattern', text: said });
    return guessed.formats;
  }
}
