// What services, log shippers and some loggers put around a record.
import { asText, type Fields, isObject } from '../../json-values.js';
import { KEYS } from './json-keys.js';
import { parseExactly } from './parse-exactly.js';

/** Where a service's answer has its list of records. */
const LIST_KEYS = ['records', 'logs', 'entries', 'events', 'items', 'data'];

/** The records in an answer such as `{"events":[…]}`, or undefined if the object is one itself. */
export function listedIn(fields: Fields): Fields[] | undefined {
  if (fields.level ?? fields.message ?? fields.msg) return undefined;
  const list = LIST_KEYS.map((key) => fields[key]).find(Array.isArray);
  if (!list?.length || !list.every(isObject)) return undefined;
  // An answer may be dated too, but a dated object with undated members is a record with data.
  return !hasTime(fields) || list.some(hasTime) ? list : undefined;
}

function hasTime(fields: Fields): boolean {
  return KEYS.time.some(({ name }) => fields[name] !== undefined);
}

/** The record's own time counts, and else that of its envelope. */
function withTime(fields: Fields, time: unknown): Fields {
  return hasTime(fields) ? fields : { ...fields, time };
}

function fromDocker(fields: Fields): Fields | undefined {
  const { log, stream, time } = fields;
  const printed = typeof log === 'string' && !!stream && parseExactly(log.trim());
  if (!printed) return undefined;
  // A log shipper adds fields of its own, such as the pod's name.
  const added = { ...fields, log: undefined, stream: undefined, time: undefined };
  return withTime({ ...added, ...printed }, time);
}

function fromLoguru(fields: Fields): Fields | undefined {
  const { text, record } = fields;
  if (typeof text !== 'string' || !isObject(record) || !isObject(record.level)) return undefined;
  return { ...fields, text: undefined, record: undefined, ...record };
}

function fromLog4js(fields: Fields): Fields | undefined {
  const { categoryName, data } = fields;
  if (!categoryName || !Array.isArray(data) || typeof data[0] !== 'string') return undefined;
  const [message, ...values] = data as unknown[];
  return { message, ...fields, data: values.length > 1 ? values : values[0] };
}

/** Logback leaves the `{}` in a message, and lists what belongs there. */
function fromLogback(fields: Fields): Fields | undefined {
  const { message, arguments: values, loggerName } = fields;
  if (!loggerName || typeof message !== 'string' || !Array.isArray(values)) return undefined;
  const unused = values.values();
  const filled = message.replace(/\{\}/g, (hole) => asText(unused.next().value ?? hole));
  return { ...fields, message: filled };
}

/** MongoDB's keys are single letters, which could mean anything in another log. */
function fromMongo(fields: Fields): Fields | undefined {
  if (!isObject(fields.t) || !fields.t.$date) return undefined;
  const { s: level, c: logger, ctx: thread, ...others } = fields;
  return { level, logger, thread, ...others };
}

/** The record's fields, where they lie one level down or under names that only one logger has. */
export function unwrapped(fields: Fields): Fields {
  return (
    fromDocker(fields) ??
    fromLoguru(fields) ??
    fromLog4js(fields) ??
    fromLogback(fields) ??
    fromMongo(fields) ??
    fields
  );
}
