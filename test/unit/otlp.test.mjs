import { ROOT_CONTEXT, trace } from '@opentelemetry/api';
import { SeverityNumber } from '@opentelemetry/api-logs';
import { JsonLogsSerializer } from '@opentelemetry/otlp-transformer';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { LoggerProvider } from '@opentelemetry/sdk-logs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toOtlp } from '../../src/worker/shipping/otlp.ts';

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
const SPAN_ID = '00f067aa0ba902b7';
const base = {
  id: 'w:1',
  time: '2026-01-05T09:30:00.125Z',
  level: 'INFO',
  logger: 'shop.cart',
  message: 'hi',
  session: 's',
};
const identity = { 'log.record.uid': 'w:1', 'session.id': 's' };

/** The request that OpenTelemetry's own SDK and serialiser make of these calls. */
function official(resource, calls) {
  const emitted = [];
  const processor = {
    onEmit: (log) => emitted.push(log),
    async forceFlush() {},
    async shutdown() {},
  };
  const provider = new LoggerProvider({
    resource: resourceFromAttributes(resource),
    processors: [processor],
  });
  const time = new Date(base.time);
  for (const [logger, log] of calls)
    provider.getLogger(logger).emit({ timestamp: time, observedTimestamp: time, ...log });
  const text = new TextDecoder().decode(JsonLogsSerializer.serializeRequest(emitted));
  // Less what is a default or the receiver's to set. It writes as numbers what the protocol spells as strings.
  return JSON.parse(text, (key, value) => {
    if (/^(dropped\w+|flags)$/.test(key)) return undefined;
    return key === 'intValue' ? `${value}` : value;
  });
}

const only = (record) =>
  JSON.parse(toOtlp([{ ...base, ...record }])).resourceLogs[0].scopeLogs[0].logRecords[0];
const attribute = (log, name) => log.attributes.find(({ key }) => key === name)?.value;

test("the payload equals what OpenTelemetry's SDK makes of the same records", () => {
  const data = {
    count: 3,
    price: 1.5,
    paid: false,
    none: null,
    tags: ['a', 1],
    to: { city: 'Oslo' },
  };
  const error = { name: 'TypeError', message: 'no card', stack: 'TypeError: no card\n    at pay' };
  const mdc = { user: 'u-17', traceId: TRACE_ID, span_id: SPAN_ID };
  const levels = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'];
  const app = { name: 'shop', version: '1.2.0', 'deployment.environment.name': 'test' };
  const ours = toOtlp(
    [
      ...levels.map((level) => ({ ...base, level })),
      { ...base, logger: 'shop.pay', mdc, ndc: 'checkout', data, error },
    ].map((record) => ({ ...record, app })),
  );
  const log = (level, more) => ({
    severityText: level,
    severityNumber: SeverityNumber[level],
    body: 'hi',
    attributes: identity,
    ...more,
  });
  const context = trace.setSpanContext(ROOT_CONTEXT, {
    traceId: TRACE_ID,
    spanId: SPAN_ID,
    traceFlags: 0,
  });
  const attributes = {
    ...mdc,
    ...identity,
    'logspool.ndc': 'checkout',
    'logspool.data': data,
    'exception.type': error.name,
    'exception.message': error.message,
    'exception.stacktrace': error.stack,
  };
  expect(JSON.parse(ours)).toEqual(
    official(
      { 'service.name': 'shop', 'service.version': '1.2.0', 'deployment.environment.name': 'test' },
      [
        ...levels.map((level) => ['shop.cart', log(level)]),
        ['shop.pay', log('INFO', { context, attributes })],
      ],
    ),
  );
});

test.each([
  [{ traceId: '0'.repeat(32), spanId: SPAN_ID }, undefined, undefined],
  [{ traceId: 'not hex'.padEnd(32), spanId: SPAN_ID }, undefined, undefined],
  [{ traceId: TRACE_ID.toUpperCase(), spanId: 'abc' }, TRACE_ID, undefined],
  [{ trace_id: TRACE_ID, spanId: SPAN_ID }, TRACE_ID, SPAN_ID],
  [null, undefined, undefined],
])('only valid ids are taken from %j', (data, traceId, spanId) => {
  const log = only({ data });
  expect([log.traceId, log.spanId]).toEqual([traceId, spanId]);
});

test("a record's own app is its resource, and one without gets no later release's version", () => {
  const records = ['1.0.0', '2.0.0', undefined, '1.0.0'].map((version) => ({
    ...base,
    app: version && { name: 'shop', version },
  }));
  const { resourceLogs } = JSON.parse(toOtlp(records, { name: 'shop', version: '3.0.0' }));
  const summaries = resourceLogs.map(({ resource, scopeLogs }) => [
    attribute(resource, 'service.name').stringValue,
    attribute(resource, 'service.version')?.stringValue,
    scopeLogs[0].logRecords.length,
  ]);
  expect(summaries).toEqual([
    ['shop', '1.0.0', 2],
    ['shop', '2.0.0', 1],
    ['shop', undefined, 1],
  ]);
});

test('odd records stay within the protocol', () => {
  expect(only({ level: 'AUDIT' })).toMatchObject({ severityNumber: 0, severityText: 'AUDIT' });
  expect(only({ time: '1960-01-01T00:00:00.000Z' }).timeUnixNano).toBe('0');
  expect(only({ message: 'a\ud800😀' }).body).toEqual({ stringValue: 'a\ufffd😀' });
  expect(attribute(only({ data: 1e21 }), 'logspool.data')).toEqual({ doubleValue: 1e21 });
  expect(attribute(only({ error: 'oops' }), 'exception.message')).toEqual({ stringValue: 'oops' });
  expect(attribute(only({ error: { code: 7 } }), 'exception.message')).toEqual({
    stringValue: '{"code":7}',
  });
  expect(attribute(only({ mdc: { 'session.id': 'forged' } }), 'session.id')).toEqual({
    stringValue: 's',
  });
  expect(
    JSON.stringify(only({ error: { message: 'a', cause: { message: 'the cause' } } })),
  ).toContain('the cause');
});

test('any data can be read back', () => {
  const decode = ({ stringValue, boolValue, intValue, doubleValue, arrayValue, kvlistValue }) => {
    if (kvlistValue)
      return Object.fromEntries(kvlistValue.values.map(({ key, value }) => [key, decode(value)]));
    return (
      arrayValue?.values.map(decode) ??
      (intValue && Number(intValue)) ??
      stringValue ??
      boolValue ??
      doubleValue ??
      null
    );
  };
  fc.assert(
    fc.property(fc.json(), (json) => {
      const data = JSON.parse(json);
      expect(JSON.stringify(decode(attribute(only({ data }), 'logspool.data')))).toBe(
        JSON.stringify(data),
      );
    }),
    { seed: 1 },
  );
});
