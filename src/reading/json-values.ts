import { attempt } from '../platform/attempt.js';

/** How deep objects and arrays may be nested in a record that is read. */
export const MAX_DEPTH = 200;
const TOO_DEEP = '[too deep]';

/** A JSON object. */
export type Fields = Record<string, unknown>;

/** Whether the value is a JSON object. */
export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner));
}

/** A JSON value as text: a string as it is, and a missing value as nothing. */
export function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  return isDeeperThan(MAX_DEPTH + 1, value) ? TOO_DEEP : (JSON.stringify(value) ?? '');
}

/** The object that the text holds, if it holds one. A field nested past `MAX_DEPTH` is replaced. */
export function parseObject(text: string): Fields | undefined {
  // Spares a file of plain text an exception a line.
  if (text[0] !== '{' || text[text.length - 1] !== '}') return;
  let fields: Fields;
  try {
    fields = JSON.parse(text) as Fields;
  } catch {
    return;
  }
  if (text.length < 2 * MAX_DEPTH) return fields;
  for (const key in fields) if (isDeeperThan(MAX_DEPTH, fields[key])) fields[key] = TOO_DEEP;
  return fields;
}

/** The value that the text holds, or undefined if it is no JSON or is nested past the limit. */
export function parseJson(text: string): unknown {
  const value = attempt((): unknown => JSON.parse(text));
  return isDeeperThan(MAX_DEPTH, value) ? undefined : value;
}
