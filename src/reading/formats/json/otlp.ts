import { asText, type Fields, isObject } from '../../json-values.js';
import type { ReadRecord } from '../../read-record.js';
import { blankRecord, type Reading, setLevel } from '../reading.js';
import { takeError } from './json-error.js';
import { remaining } from './json-keys.js';

/** Protobuf's JSON has each key in camel case, or else as the schema spells it. Null means unset. */
const field = (fields: Fields, key: string): unknown =>
  fields[key] ?? fields[key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)] ?? undefined;

const objectsIn = (list: unknown): Fields[] => (Array.isArray(list) ? list.filter(isObject) : []);
const objectOr = (value: unknown): Fields => (isObject(value) ? value : {});

function plainValue(anyValue: unknown): unknown {
  if (!isObject(anyValue)) return anyValue;
  const [[kind = '', value = null] = []] = Object.entries(anyValue);
  if (kind.startsWith('array')) return objectsIn(objectOr(value).values).map(plainValue);
  if (kind.startsWith('kvlist')) return plainFields(objectOr(value).values);
  const isCount = kind.startsWith('int') && Number.isSafeInteger(Number(asText(value)));
  return isCount ? Number(value) : value;
}

function plainFields(keyValues: unknown): Fields {
  const pairs = objectsIn(keyValues).map(({ key, value }) => [asText(key), plainValue(value)]);
  return Object.fromEntries(pairs) as Fields;
}

function appOf(resource: unknown): ReadRecord['app'] {
  const entries = Object.entries(plainFields(objectOr(resource).attributes)).map(([key, value]) => [
    key.replace(/^service\.(?=name$|version$)/, ''),
    asText(value),
  ]);
  return entries.length ? (Object.fromEntries(entries) as Record<string, string>) : undefined;
}

/** Undoes what logspool's own shipping does with a record, whose MDC are the attributes. */
function readAttributes(attributes: Fields, ids: Fields | undefined, record: ReadRecord): void {
  const {
    'log.record.uid': id,
    'session.id': session,
    'logspool.ndc': ndc,
    'logspool.data': data,
    'logspool.error': errorFields,
    ...rest
  } = attributes;
  record.id = asText(id);
  record.session = asText(session);
  const isOwn = id !== undefined && session !== undefined;
  const exception = Object.entries(rest).filter(([key]) => key.startsWith('exception.'));
  const taken = Object.fromEntries(exception);
  const error = takeError(taken);
  const others = remaining({ ...rest, ...taken, ...(!isOwn && ids) });
  if (others) record[isOwn ? 'mdc' : 'data'] = others;
  if (ndc !== undefined) record.ndc = asText(ndc);
  if (data !== undefined) record.data = data;
  if (error) record.error = { ...error, ...objectOr(errorFields) };
}

function toRecord(entry: Fields, reading: Reading): ReadRecord {
  const record = blankRecord();
  const nanos = [field(entry, 'timeUnixNano'), field(entry, 'observedTimeUnixNano')]
    .map((count) => Number(asText(count)))
    .find(Boolean);
  record.time = reading.timeText(nanos && reading.clock.fromEpoch(nanos, 'ns'));
  const severity = asText(field(entry, 'severityNumber')).replace('SEVERITY_NUMBER_', '');
  const name = asText(field(entry, 'severityText'));
  const number = Number(severity);
  const { levels } = reading;
  if (name && number) setLevel(record, levels.readBoth(name, number, 'otel'));
  else setLevel(record, levels.read(name || severity.replace(/^(0|UNSPECIFIED)$/, ''), 'otel'));
  record.message = asText(plainValue(field(entry, 'body')));
  const ids = remaining({
    traceId: field(entry, 'traceId') || undefined,
    spanId: field(entry, 'spanId') || undefined,
  });
  readAttributes(plainFields(entry.attributes), ids, record);
  return record;
}

const isBareRecord = ({ timeUnixNano, body }: Fields): boolean => !!timeUnixNano && isObject(body);

/** Whether the object is an OTLP request with logs, or one record out of such a request. */
export const isOtlp = (fields: Fields): boolean =>
  Array.isArray(fields.resourceLogs ?? fields.resource_logs) || isBareRecord(fields);

/** Reads an OTLP request. It groups its records by scope, so they are put back in order of time. */
export function readOtlp(request: Fields, reading: Reading): void {
  if (isBareRecord(request)) return reading.add(toRecord(request, reading));
  const records: ReadRecord[] = [];
  for (const resourceLogs of objectsIn(field(request, 'resourceLogs'))) {
    const app = appOf(resourceLogs.resource);
    for (const scopeLogs of objectsIn(field(resourceLogs, 'scopeLogs'))) {
      const logger = asText(field(objectOr(scopeLogs.scope), 'name'));
      for (const entry of objectsIn(field(scopeLogs, 'logRecords'))) {
        records.push({ ...toRecord(entry, reading), logger, ...(app && { app }) });
      }
    }
  }
  records.sort((one, other) => Number(one.time > other.time) - Number(one.time < other.time));
  for (const record of records) reading.add(record);
}
