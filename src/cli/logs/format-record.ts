import { toEvent } from '../../collector/delivery/to-event.js';
import { abbreviator } from '../../layouts/abbreviator.js';
import { compilePattern } from '../../layouts/compile-pattern.js';
import { type Conversion, CONVERSIONS } from '../../layouts/conversions.js';
import { errorText } from '../../layouts/error-lines.js';
import { patternLayout } from '../../layouts/pattern-layout.js';
import { pageState } from '../../platform/page-state.js';
import { asText, isObject } from '../../reading/json-values.js';
import type { ReadRecord } from '../../reading/read-record.js';
import type { LogEvent } from '../../record/event.js';
import { dateFormat } from '../../rolling/date-format.js';

const ISO_LENGTH = '2026-01-05T09:30:00.125Z'.length;

/** Gives a record's text, without the last line ending. */
export type Format = (record: ReadRecord) => string;

/** An event that knows the record that it was made from. */
type ReadEvent = LogEvent & { record: ReadRecord };

/** Another logger's stack trace is printed as it was written, with its causes in their places. */
function errorOf({ id, error }: ReadRecord): unknown {
  if (id || !isObject(error) || typeof error.stack !== 'string') return error ?? undefined;
  const { name, message, stack, ...others } = error;
  if (Object.keys(others).length) return error;
  const title = [name, message].filter(Boolean).map(asText).join(': ');
  return stack.includes(asText(message) || title) ? stack : `${title}\n${stack}`;
}

function eventOf(record: ReadRecord): ReadEvent {
  // Other tools write null for what a record lacks.
  const lacking = { data: record.data ?? undefined, error: errorOf(record) as ReadRecord['error'] };
  return { ...toEvent({ ...record, ...lacking }), record };
}

function fromRecord(read: (record: ReadRecord, option?: string) => string): Conversion {
  return ([option]) =>
    (event) =>
      read((event as ReadEvent).record, option);
}

/** The conversions whose values a record brings along, where a page would ask its surroundings. */
const RECORD_CONVERSIONS = {
  'thread t': fromRecord(({ thread = 'main' }) => thread),
  'class C': fromRecord(({ location }, option) =>
    abbreviator(option)(asText(location?.className ?? '?')),
  ),
  'method M': fromRecord(({ location }) => asText(location?.method ?? '?')),
  'file F': fromRecord(({ location }) => asText(location?.file ?? '?')),
  'line L': fromRecord(({ location }) => asText(location?.line ?? '?')),
  l: fromRecord(({ location }) => {
    const { className = '?', method = '?', file = '?', line = '?' } = location ?? {};
    return `${asText(className)}.${asText(method)}(${asText(file)}:${asText(line)})`;
  }),
  source: fromRecord(({ source = '' }) => source),
};

/** Formats by a log4j pattern, which may also have `%source`. Throws if the pattern is broken. */
export function patternFormat(pattern: string): Format {
  // It refuses a broken pattern in the words that users know.
  patternLayout(pattern.replaceAll('%source', '%m').replace(/(%[\d.-]+)source/g, '$1m'));
  const conversions = { ...CONVERSIONS, ...RECORD_CONVERSIONS };
  const layout = compilePattern(pattern, { conversions }, () => {});
  let startTime: number | undefined;
  return (record) => {
    const event = eventOf(record);
    // Makes %r count from the first record, not from the start of this process.
    startTime ??= event.time;
    pageState().startTime = startTime;
    return layout(event).replace(/\n$/, '');
  };
}

/** Gives a record's time on the local clock. Parsing is slow, so it is done once for each second. */
function localTimes(): (time: string) => string {
  const secondText = dateFormat('yyyy-MM-dd HH:mm:ss,');
  let last = { second: '', text: '' };
  return (time) => {
    const iso = time.length === ISO_LENGTH && time.endsWith('Z') ? time : new Date(time).toJSON();
    const second = iso.slice(0, -'000Z'.length);
    if (second !== last.second) last = { second, text: secondText(Date.parse(iso)) };
    return last.text + iso.slice(second.length, -1);
  };
}

/** So that no line of a message can pass for a record. */
function indented(text: string): string {
  return text.includes('\n') ? text.replace(/\r?\n\t?/g, '\n\t') : text;
}

function stackOf(record: ReadRecord): string {
  const error = errorOf(record);
  return typeof error === 'string' ? error : errorText(eventOf(record)).slice(0, -1);
}

function messageWithFields({ message, data, mdc }: ReadRecord): string {
  let text = message;
  if (data != null) text += `${text && ' '}${JSON.stringify(data)}`;
  if (mdc) text += `${text && ' '}mdc=${JSON.stringify(mdc)}`;
  return text;
}

/** Time, level, logger and message, then the data, the MDC and the stack. */
export function defaultFormat(): Format {
  const localTime = localTimes();
  return (record) => {
    const { source, thread, level, logger, error } = record;
    const mark = source === undefined ? '' : `[${source}] `;
    if (record.unparsed) return indented(`\t${mark}${messageWithFields(record)}`);
    const origin = `${mark}${thread ? `[${thread}] ` : ''}${level.padEnd(5)} ${logger}`;
    const context = record.id || !record.ndc ? '' : `${record.ndc} `;
    const stack = error == null ? '' : `\n${stackOf(record)}`;
    const said = messageWithFields(record);
    return indented(`${localTime(record.time)} ${origin} ${context}- ${said}${stack}`);
  };
}
