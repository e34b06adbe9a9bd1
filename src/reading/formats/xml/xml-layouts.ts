// The XML that loggers write, and how an event in each becomes a record.
import { parseJson } from '../../json-values.js';
import type { ReadRecord } from '../../read-record.js';
import { blankRecord, type Reading, setLevel } from '../reading.js';
import { errorOfTrace } from '../throwable.js';
import type { XmlElement } from './xml-elements.js';

/** One logger's XML. */
export interface XmlLayout {
  format: string;
  /** The name of an event's element, with its prefix. */
  tag: string;
  /** Fits the start of a file in this layout. */
  sign: RegExp;
  /** `parts` are all the elements inside the event. */
  toRecord(event: XmlElement, parts: XmlElement[], reading: Reading): ReadRecord;
}

function locationOf({ attributes }: XmlElement): ReadRecord['location'] {
  const { class: className, method, file, line } = attributes;
  return { className, method, file, line };
}

function timeOf(milliseconds: string | number | undefined, reading: Reading): string {
  return reading.timeText(reading.clock.fromEpoch(Number(milliseconds), 'ms'));
}

/** logspool's own layout writes a record's data as a property of that name. */
function addProperty(record: ReadRecord, key = '', value = ''): void {
  const data = key === 'data' ? parseJson(value) : undefined;
  if (data === undefined) record.mdc = { ...record.mdc, [key]: value };
  else record.data = data;
}

const LOG4J: XmlLayout = {
  format: 'log4j XML',
  tag: 'log4j:event',
  sign: /^[ \t]*(<.{0,2000})?<log4j:event\s/m,
  toRecord(event, parts, reading) {
    const { logger = '', timestamp, level = '', thread } = event.attributes;
    const record: ReadRecord = {
      ...blankRecord(),
      time: timeOf(timestamp, reading),
      logger,
      thread,
    };
    setLevel(record, reading.levels.read(level));
    for (const part of parts) {
      const { name, attributes, text } = part;
      if (name === 'message') record.message = text;
      else if (name === 'NDC') record.ndc = text;
      else if (name === 'throwable') record.error = errorOfTrace(text);
      else if (name === 'locationInfo') record.location = locationOf(part);
      else if (name === 'data') addProperty(record, attributes.name, attributes.value);
    }
    return record;
  },
};

const CAPTIONS = new Map([
  ['Thrown', ''],
  ['Cause', 'Caused by: '],
  ['SuppressedItem', 'Suppressed: '],
]);

/** Log4j 2 writes an exception's frames after its cause, and two levels below the exception. */
function log4j2Trace(parts: XmlElement[]): string {
  const exceptions: string[][] = [];
  const byDepth = new Map<number, string[]>();
  for (const { name, attributes, depth } of parts) {
    const caption = CAPTIONS.get(name);
    if (caption !== undefined) {
      const lines = [caption + [attributes.name, attributes.message].filter(Boolean).join(': ')];
      exceptions.push(lines);
      byDepth.set(depth, lines);
    } else if (name === 'ExtendedStackTraceItem') {
      const { class: className, method, file = 'Unknown Source', line } = attributes;
      byDepth.get(depth - 2)?.push(`\tat ${className}.${method}(${file}:${line})`);
    }
  }
  return exceptions.flat().join('\n');
}

const LOG4J_2: XmlLayout = {
  format: 'Log4j 2 XML',
  tag: 'Event',
  sign: /^[ \t]*(<.{0,2000})?<Event\s[^<>]{0,2000}loggerName=/m,
  toRecord(event, parts, reading) {
    const { loggerName: logger = '', timeMillis, level = '', thread } = event.attributes;
    const record: ReadRecord = {
      ...blankRecord(),
      time: timeOf(timeMillis, reading),
      logger,
      thread,
    };
    setLevel(record, reading.levels.read(level));
    for (const part of parts) {
      const { name, attributes, text } = part;
      if (name === 'Message') record.message = text;
      else if (name === 'Source') record.location = locationOf(part);
      else if (name === 'item')
        record.mdc = { ...record.mdc, [attributes.key ?? '']: attributes.value };
      else if (name === 'ContextStackItem')
        record.ndc = record.ndc ? `${record.ndc} ${text}` : text;
      else if (name === 'Instant') {
        const { epochSecond, nanoOfSecond = 0 } = attributes;
        const milliseconds = Number(epochSecond) * 1000 + Math.floor(Number(nanoOfSecond) / 1e6);
        record.time = timeOf(milliseconds, reading);
      }
    }
    const trace = log4j2Trace(parts);
    if (trace) record.error = errorOfTrace(trace);
    return record;
  },
};

/** An exception of java.util.logging's is a message, and a class, a method and a line for each frame. */
function julTrace(parts: XmlElement[]): string {
  const pieces = parts.map(({ name, text }) => {
    if (name === 'class') return `\n\tat ${text}`;
    if (name === 'method') return `.${text}`;
    if (name === 'line') return `(line ${text})`;
    return name === 'message' ? text : '';
  });
  return pieces.join('');
}

const JUL: XmlLayout = {
  format: 'java.util.logging XML',
  tag: 'record',
  sign: /<!DOCTYPE log SYSTEM|<record>\s{0,20}<date>/,
  toRecord(_, parts, reading) {
    const exceptionAt = parts.findIndex(({ name }) => name === 'exception');
    const own = exceptionAt < 0 ? parts : parts.slice(0, exceptionAt);
    const texts = Object.fromEntries(own.map(({ name, text }) => [name, text]));
    const { millis, logger = '', level = '', message = '', thread, method } = texts;
    const record: ReadRecord = {
      ...blankRecord(),
      time: timeOf(millis, reading),
      logger,
      message,
      thread,
    };
    setLevel(record, reading.levels.read(level, 'jul'));
    if (texts.class) record.location = { className: texts.class, method };
    const values = own.filter(({ name }) => name === 'param').map(({ text }) => text);
    if (values.length) record.data = values;
    if (exceptionAt >= 0) record.error = errorOfTrace(julTrace(parts.slice(exceptionAt)));
    return record;
  },
};

/** The layout of a file that begins with this text, if it is an XML log. */
export function xmlLayoutOf(start: string): XmlLayout | undefined {
  return [LOG4J, LOG4J_2, JUL].find(({ sign }) => sign.test(start));
}
