import type { LogRecord } from '../../record/record.js';

type Fields = Record<string, unknown>;

const SEVERITIES = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'];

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
  return {
    // The field has no sign, and 0 stands for an unknown time.
    timeUnixNano: `${BigInt(Math.max(Date.parse(record.time) || 0, 0)) * 1_000_000n}`,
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

/** The body of an OTLP/HTTP JSON request: `app` is the resource, and each logger is a scope. */
export function toOtlp(records: LogRecord[], app: Readonly<Record<string, string>> = {}): string {
  const { name = 'unknown_service', version, ...rest } = app;
  const scopes = new Map<string, object[]>();
  for (const record of records) {
    if (!scopes.has(record.logger)) scopes.set(record.logger, []);
    scopes.get(record.logger)!.push(toLogRecord(record));
  }
  const attributes = keyValues({ 'service.name': name, 'service.version': version, ...rest });
  const scopeLogs = Array.from(scopes, ([logger, logRecords]) => ({
    scope: { name: wellFormed(logger) },
    logRecords,
  }));
  return JSON.stringify({ resourceLogs: [{ resource: { attributes }, scopeLogs }] });
}
