import type { LogRecord } from '../../record/record.js';

/** Whether the value is a JSON object. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A JSON value as text: a string as it is, and a missing value as nothing. */
export function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  try {
    return JSON.stringify(value) ?? '';
  } catch {
    return '[too deep]';
  }
}

/**
 * A line as a record whose fields have the right types, or undefined if it is none. A record needs
 * a time and a message; a file that was edited by hand or by a script may lack the rest.
 */
export function toRecord(line: string): LogRecord | undefined {
  // Spares a file of plain text an exception a line.
  if (line[0] !== '{' || line.at(-1) !== '}') return;
  let record: Record<string, unknown>;
  try {
    record = JSON.parse(line) as typeof record;
  } catch {
    return;
  }
  const { time } = record;
  if (typeof time === 'number') record.time = new Date(time).toJSON();
  if (typeof record.time !== 'string' || !/^[+-]?\d{4,6}-\d\d-\d\d/.test(record.time)) return;
  if (Number.isNaN(Date.parse(record.time)) || record.message === undefined) return;
  record.id = asText(record.id);
  record.level = asText(record.level ?? 'INFO').trim();
  record.logger = asText(record.logger);
  record.message = asText(record.message);
  record.session = asText(record.session);
  if (record.ndc !== undefined) record.ndc = asText(record.ndc ?? '');
  if (record.mdc !== undefined && !isObject(record.mdc)) {
    record.mdc = record.mdc === null ? undefined : { mdc: record.mdc };
  }
  return record as unknown as LogRecord;
}
