// What each conversion of a pattern looks like in a line, and where its text goes in a record.
import type { Dialect } from '../../../layouts/parse-pattern.js';
import { timeZone } from '../../../layouts/time-zone.js';
import { parseJson } from '../../json-values.js';
import type { ReadRecord } from '../../read-record.js';
import { dateReader } from '../date-reader.js';
import { ENGLISH_LEVELS } from '../languages.js';
import { LEVEL_WORDS } from '../level-reader.js';
import { type Reading, setLevel } from '../reading.js';

/** How to read one conversion. */
export interface Field {
  /** A regular expression without groups; or `name` for text without spaces, or `text` for any. */
  shape: { source: string } | 'name' | 'text' | 'message';
  /** A line that has one of these in its place is hardly a part of a message. */
  role?: 'date' | 'level';
  /** False for a text that the shape lets through and that is no such field. */
  accepts?(text: string): boolean;
  set?(record: ReadRecord, text: string, reading: Reading): void;
}

/** Makes the field of one `%word` from the `{options}` after it. Text stands for itself. */
export type FieldMaker = (options: string[]) => Field | string;

const capitalised = (word: string): string => word.charAt(0) + word.slice(1).toLowerCase();
const OTHER_CASES = LEVEL_WORDS.flatMap((word) => [word.toLowerCase(), capitalised(word)]);
/** Most translated levels are one word in ASCII's capitals, like any other. */
const TRANSLATED = [...ENGLISH_LEVELS.keys()].filter((word) => /[^A-Z]/.test(word));
const LEVEL = [...TRANSLATED, '[A-Z][A-Z0-9_]{0,31}', ...OTHER_CASES].join('|');
const NUMBER = { source: String.raw`-?\d{1,16}` };
const NOTHING = '';

function setMdc(record: ReadRecord, key: string, value: string): void {
  record.mdc = { ...record.mdc, [key]: value };
}

const inMdc = (key: string, shape: Field['shape']): Field => ({
  shape,
  set: (record, text) => setMdc(record, key, text),
});

const inLocation = (key: string, shape: Field['shape']): Field => ({
  shape,
  set(record, text) {
    if (text !== '?') record.location = { ...record.location, [key]: text };
  },
});

const inRecord = (key: 'logger' | 'thread' | 'session', shape: Field['shape']): Field => ({
  shape,
  set(record, text) {
    record[key] = text;
  },
});

/** Logback writes the zone after a comma, and log4j in braces of its own. */
const date: FieldMaker = ([option = '', zoneOption]) => {
  const [, written = option, zoneId = zoneOption] =
    /^(.*), ?(UTC|GMT[\d:+-]*|[A-Z]\w+\/[\w/+-]+)$/.exec(option) ?? [];
  const zone = zoneId === undefined ? undefined : timeZone(zoneId);
  if (zoneId !== undefined && !zone) throw new Error(`"${zoneId}" is not a time zone`);
  const reader = dateReader(written.replace(/^"(.*)"$/, '$1') || 'ISO8601', zone);
  return {
    shape: reader,
    role: 'date',
    set(record, text, reading) {
      record.time = reading.timeText(reader.read(text, reading.clock));
    },
  };
};

/** log4j writes `{{a,1}{b,2}}`, Log4j 2 `{a=1, b=2}`, and logback `a=1, b=2`. */
const wholeMdc: Field = {
  shape: 'text',
  accepts: (text) => !text || /^\{.*\}$|^[\w.-]+=/s.test(text),
  set(record, text) {
    const isLog4j = text.startsWith('{{');
    const pairs = isLog4j
      ? text.slice(2, -2).split('}{')
      : text.replace(/^\{(.*)\}$/s, '$1').split(/, (?=[\w.-]{1,100}=)/);
    const entries = pairs.filter(Boolean).map((pair) => {
      const [key = '', ...value] = pair.split(isLog4j ? ',' : '=');
      return [key, value.join(isLog4j ? ',' : '=')];
    });
    if (entries.length) record.mdc = { ...record.mdc, ...Object.fromEntries(entries) };
  },
};

const FIELDS: Record<string, FieldMaker> = {
  'date d': date,
  'relative r': () => ({
    shape: NUMBER,
    set(record, text, reading) {
      record.time ||= reading.timeText(reading.clock.fromStart(Number(text) % 1e13));
    },
  }),
  'level le p': () => ({
    shape: { source: LEVEL },
    role: 'level',
    set: (record, text, reading) => setLevel(record, reading.levels.read(text)),
  }),
  'logger lo c': () => inRecord('logger', 'name'),
  'threadName thread tn t': () => inRecord('thread', 'text'),
  session: () => inRecord('session', 'name'),
  'message msg m': () => ({ shape: 'message' }),
  'class C': () => inLocation('className', 'name'),
  'method M': () => inLocation('method', { source: String.raw`[\p{L}\d_$<>?-]{1,200}` }),
  'file F': () => inLocation('file', 'name'),
  'line L': () => inLocation('line', { source: String.raw`-?\d{1,9}|\?` }),
  'location l': () => ({
    shape: { source: String.raw`[^\s(]{1,400}\([^()\n]{1,200}\)` },
    set(record, text) {
      const [, className, method, file, line] = /^(.*)\.([^.]*)\((.*):(.*)\)$/.exec(text) ?? [];
      if (className && className !== '?') record.location = { className, method, file, line };
    },
  }),
  'ndc NDC x': () => ({
    shape: 'text',
    set(record, text) {
      if (text !== 'null' && text !== '[]')
        record.ndc = record.ndc ? `${record.ndc} ${text}` : text;
    },
  }),
  'properties mdc MDC X K kvp': ([key]) =>
    key && !key.includes(',') ? inMdc(key.replace(/:-.*/, ''), 'text') : wholeMdc,
  data: () => ({
    shape: 'text',
    accepts: (text) => !text || (/^[[{"\dtfn-]/.test(text) && parseJson(text) !== undefined),
    set(record, text) {
      record.data = parseJson(text);
    },
  }),
  'sequenceNumber sn': () => ({ shape: NUMBER }),
  'processId pid': () => inMdc('pid', NUMBER),
  'threadId tid T': () => inMdc('threadId', NUMBER),
  'markerSimpleName marker': () => inMdc('marker', 'text'),
  'contextName cn': () => inMdc('context', 'name'),
  n: () => '\n',
  // A stack trace is recognised wherever it follows the message.
  'throwable exception ex xThrowable xException xEx rootException rEx wEx nopex': () => NOTHING,
};

/** The conversions of log4j, Log4j 2 and logback together. */
export const READING_DIALECT: Dialect<FieldMaker> = { conversions: FIELDS };
