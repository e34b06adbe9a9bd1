import type { ReadRecord } from '../read-record.js';

const MAX_DEPTH = 64;

function fields(value: unknown, key: string, depth: number): string {
  if (value === undefined || depth > MAX_DEPTH) return '';
  if (typeof value !== 'object' || value === null) return `\n${key && `${key}=`}${value as string}`;
  const isList = Array.isArray(value);
  let text = key && `\n${key}`;
  for (const name in value) {
    text += fields((value as Record<string, unknown>)[name], isList ? key : name, depth + 1);
  }
  return text;
}

/** What a search looks through: the message, the logger, and a line `key=value` for each value. */
export function searchText(record: ReadRecord): string {
  let text = `${record.message}\n${record.logger}`;
  for (const part of [record.thread, record.ndc, record.mdc, record.data, record.error]) {
    text += fields(part, '', 0);
  }
  return text;
}

/** Whether `logger` is `ancestor` or lies below it. */
export function isWithin(logger: string, ancestor: string): boolean {
  return logger === ancestor || logger.startsWith(`${ancestor}.`);
}
