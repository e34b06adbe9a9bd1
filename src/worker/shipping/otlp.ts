import { groupBy } from '../../platform/group-by.js';
import type { AppInfo } from '../../record/event.js';
import type { LogRecord } from '../../record/record.js';
import type { Answer } from './answer.js';

type Fields = Record<string, unknown>;

const SEVERITIES = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'];

/** Beside the retries that OTLP allows: those with a fresh token, and with a smaller request. */
const RETRIED_STATUSES = [401, 403, 413, 429, 502, 503, 504];

/** Whether the OTLP specification says that these records must not be sent again. */
export const forbidsRetry = ({ status }: Answer): boolean =>
  status >= 400 && !RETRIED_STATUSES.includes(status);

/** Protobuf strings are UTF-8, and a back end may refuse a whole request for one lone surrogate. */
const wellFormed = (text: string): string => text.replace(/\p{Cs}/gu, '\ufffd');

const keyValues = (fields: object): object[] =>
  Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : { key: wellFormed(key), value: anyValue(value) },
  );

function anyValue(value: unknown): object {
  if (typeof value === 'string') return { stringValue: wellFormed(value) };
  if (typeof value === 'boolean') return { boolValue: value };
  if (Number.isSafeInteger(value)) return { intValue: `${value}` };
  if (typeof value === 'number') return { doubleValue: value };
  if (Array.isArray(value)) return { arrayValue: { values: value.map(anyValue) } };
  return value ? { kvlistValue: { values: keyValues(value) } } : {};
}

/** `traceId` or `trace_id`, and the same for a span. An id of zeros is invalid. */
const findId = ({ mdc, data }: LogRecord, kind: string, digits: number): string | undefined =>
  [data, mdc]
    .flatMap((fields) => [(fields as Fields)?.[`${kind}Id`], (fields as Fields)?.[`${kind}_id`]])
    .find(
      (id): id is string =>
        typeof id === 'string' && id.length === digits && /^(?!0+$)[\da-f]+$/i.test(id),
    )
    ?.toLowerCase();

function exceptionAttributes(error: unknown): Fields {
  const { name, message, stack, ...rest } = (
    typeof error === 'object' ? { ...error } : { message: `${error}` }
  ) as Fields;
  return {
    'exception.type': name,
    // The conventions ask for a type or a message, and anything can be thrown.
    'exception.message': typeof message === 'string' ? message : JSON.stringify(error),
    'exception.stacktrace': stack,
    'logspool.error': Object.keys(rest).length ? rest : undefined,
  };
}

function toLogRecord(record: LogRecord): object {
  const traceId = findId(record, 'trace', 32);
  // The field has no sign, and 0 stands for an unknown time.
  const timeUnixNano = `${BigInt(Math.max(Date.parse(record.time) || 0, 0)) * 1_000_000n}`;
  return {
    timeUnixNano,
    // The logger sees a record as it is made, however long it then waits.
    observedTimeUnixNano: timeUnixNano,
    severityNumber: Math.max(SEVERITIES.indexOf(record.level) * 4 + 1, 0),
    severityText: record.level,
    body: anyValue(record.message),
    attributes: keyValues({
      ...record.mdc,
      'log.record.uid': record.id,
      'session.id': record.session,
      'logspool.ndc': record.ndc,
      'logspool.data': record.data,
      ...(record.error !== undefined && exceptionAttributes(record.error)),
    }),
    traceId,
    spanId: traceId && findId(record, 'span', 16),
  };
}

function toResourceLogs(appJson: string, records: readonly LogRecord[]): object {
  const { name = 'unknown_service', version, ...rest } = JSON.parse(appJson) as AppInfo;
  const attributes = keyValues({ 'service.name': name, 'service.version': version, ...rest });
  const scopeLogs = [...groupBy(records, ({ logger }) => logger)].map(([logger, own]) => ({
    scope: { name: wellFormed(logger) },
    logRecords: own.map(toLogRecord),
  }));
  return { resource: { attributes }, scopeLogs };
}

/**
 * The body of an OTLP/HTTP JSON request: each `app` is a resource, and each logger a scope. A record
 * that names no app gets `currentApp`, but not its version, which may be a later one.
 */
export function toOtlp(records: readonly LogRecord[], currentApp?: AppInfo): string {
  const unversioned = { ...currentApp, version: undefined };
  const byApp = groupBy(records, ({ app }) => JSON.stringify(app ?? unversioned));
  return JSON.stringify({ resourceLogs: [...byApp].map(([app, own]) => toResourceLogs(app, own)) });
}
