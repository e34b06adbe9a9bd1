import { pageState } from '../platform/page-state.js';
import type { LogEvent } from '../record/event.js';
import { abbreviator } from './abbreviator.js';
import { errorLines } from './error-lines.js';
import { locationOf } from './location.js';
import { mdcEntries, mdcText } from './mdc-text.js';
import { threadName } from './thread-name.js';
import { type OnProblem, timestamp } from './timestamp.js';

/** Gives one piece of a line. */
export type Converter = (event: LogEvent) => string;

/** Makes the converter of one `%word`, from the `{options}` after it. */
export type Conversion = (options: string[], onProblem: OnProblem) => Converter;

export const logger: Conversion = ([option]) => {
  const abbreviate = abbreviator(option);
  return (event) => abbreviate(event.logger);
};

export const className: Conversion = ([option]) => {
  const abbreviate = abbreviator(option);
  return (event) => abbreviate(locationOf(event).className);
};

const date: Conversion = ([format = 'ISO8601', zoneId], onProblem) => {
  const formatTime = timestamp(format, zoneId, onProblem);
  return (event) => formatTime(event.time);
};

const fullLocation: Conversion = () => (event) => {
  const { className, method, file, line } = locationOf(event);
  return `${className}.${method}(${file}:${line})`;
};

/** `%X`, with the whole MDC in the order that `entriesOf` gives. */
export function mdcConversion(entriesOf: typeof mdcEntries): Conversion {
  const whole: Converter = (event) => {
    const pairs = entriesOf(event).map(([key, text]) => `{${key},${text}}`);
    return `{${pairs.join('')}}`;
  };
  return ([key]) => (key === undefined ? whole : (event) => mdcText(event, key) ?? '');
}

function linesWanted(option: string): number {
  if (option === 'none') return 0;
  if (option === 'short') return 1;
  const count = parseInt(option);
  return isNaN(count) ? Infinity : count;
}

const throwable: Conversion = ([option = '']) => {
  const count = linesWanted(option);
  return (event) =>
    errorLines(event)
      .slice(0, count)
      .map((line) => `${line}\n`)
      .join('');
};

/** `%app{version}`, or with no key all of `app` as JSON. */
const app: Conversion = ([key]) => {
  if (key === undefined) return (event) => event.appJson ?? '';
  return (event) => (event.app && Object.hasOwn(event.app, key) ? `${event.app[key]}` : '');
};

/** Each conversion under its names. */
export const CONVERSIONS: Readonly<Record<string, Conversion>> = {
  'logger c': logger,
  'class C': className,
  'date d': date,
  'file F': () => (event) => locationOf(event).file,
  l: fullLocation,
  'line L': () => (event) => locationOf(event).line,
  'message m': () => (event) => event.message,
  'method M': () => (event) => locationOf(event).method,
  n: () => () => '\n',
  'level p': () => (event) => event.level.name,
  'relative r': () => (event) => `${event.time - pageState().startTime}`,
  'thread t': () => threadName,
  'ndc x': () => (event) => event.ndc ?? '',
  'properties X': (options, onProblem) => mdcConversion(mdcEntries)(options, onProblem),
  'sequenceNumber sn': () => (event) => `${event.sequence}`,
  throwable,
  data: () => (event) => event.dataJson ?? '',
  session: () => (event) => event.session,
  app,
  browser: () => (event) => event.browser ?? '',
};
