// The one query of the store, the viewer, the collector and the command line, and what it means.
import type { Level } from '../../record/level.js';
import type { LogRecord } from '../../record/record.js';
import { asText } from '../json-values.js';
import { levelValueOf } from '../levels.js';
import type { ReadRecord } from '../read-record.js';
import { prefilter, textFinder } from './find-text.js';
import { isWithin } from './search-text.js';

/** A checked query. A record must meet every condition that is set; an empty list sets none. */
export interface Conditions {
  session?: string;
  /** This level and those above it. */
  level?: Level;
  /** Any of these, each with its descendants. */
  loggers: string[];
  hiddenLoggers: string[];
  /** A value that is no string is compared as JSON, so `17` finds both 17 and "17". */
  mdc: [key: string, value: string][];
  /** `app.name`. */
  app?: string;
  /** `app.environment`. */
  environment?: string;
  /** The release: `app.version`. */
  version?: string;
  /** In milliseconds since 1970, both ends included. */
  from?: number;
  to?: number;
  /** Found in the message, NDC, MDC, data or error. A string matches in any letter case. */
  text?: string | RegExp;
}

/** The conditions that must look inside a record, in two steps so that few are parsed. */
export interface ContentTest {
  /** False if a record's JSON shows, unparsed, that the record cannot match. */
  mayMatch(line: string): boolean;
  matches(record: LogRecord): boolean;
}

/** Whether records of that logger are wanted. */
export function wantsLogger({ loggers, hiddenLoggers }: Conditions, logger: string): boolean {
  const covers = (ancestor: string): boolean => isWithin(logger, ancestor);
  return (!loggers.length || loggers.some(covers)) && !hiddenLoggers.some(covers);
}

/** Whether records of that session are wanted. */
export function wantsSession({ session }: Conditions, id: string): boolean {
  return session === undefined || id === session;
}

/** Whether that moment, or any from `first` to `last`, is wanted. */
export function wantsTime(conditions: Conditions, first: number, last = first): boolean {
  const { from = -Infinity, to = Infinity } = conditions;
  return last >= from && first <= to;
}

/** Whether the record has every one of these MDC values. */
export function hasMdc({ mdc = {} }: LogRecord, wanted: Conditions['mdc']): boolean {
  return wanted.every(([key, value]) => Object.hasOwn(mdc, key) && asText(mdc[key]) === value);
}

/** The test of text, MDC and `app`, or undefined if none of them is set. */
export function contentTest(
  conditions: Pick<Conditions, 'text' | 'mdc' | 'app' | 'environment' | 'version'>,
): ContentTest | undefined {
  const { text, mdc, app: name, environment, version } = conditions;
  const app = Object.entries({ name, environment, version }).filter(([, it]) => it !== undefined);
  if (!text && !mdc.length && !app.length) return;
  const holdsText = text ? textFinder(text) : () => true;
  // An object's JSON may be spaced in any way, so only its key is looked for.
  const words = mdc.map(([key, value]) => (/^[[{]/.test(value) ? key : value));
  if (typeof text === 'string') words.push(text);
  const prefilters = words.map((word) => prefilter(word, 'iu'));
  return {
    mayMatch: (line) => prefilters.every((mayHold) => mayHold(line)),
    matches: (record) =>
      app.every(([key, value]) => record.app?.[key] === value) &&
      hasMdc(record, mdc) &&
      holdsText(record),
  };
}

/** All the conditions as one test of a whole record. */
export function recordTest(conditions: Conditions): (record: ReadRecord) => boolean {
  const { level, from, to } = conditions;
  const content = contentTest(conditions);
  const hasTimes = (from ?? to) !== undefined;
  return (record) =>
    (!level || levelValueOf(record.level, record.levelValue) >= level.value) &&
    wantsSession(conditions, record.session) &&
    wantsLogger(conditions, record.logger) &&
    (!hasTimes || wantsTime(conditions, Date.parse(record.time))) &&
    (!content || content.matches(record));
}
