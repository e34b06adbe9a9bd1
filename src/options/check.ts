function describe(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value !== 'function') return String(value);
  // Most often it is a factory, such as `consoleAppender`, that lacks its brackets.
  return `the function ${value.name}. Did you mean to call it?`;
}

/** Throws the error for a wrong option: its name, what it accepts and what it got. */
export function invalid(option: string, value: unknown, accepted: string): never {
  throw new TypeError(`logspool: ${option} must be ${accepted}; got ${describe(value)}`);
}

/** Refuses what is not an object, or has a key that is not in the space-separated `keys`. */
export function checkKeys(option: string, value: unknown, keys: string): void {
  if (!value || typeof value !== 'object') invalid(option, value, 'an object');
  const known = keys.split(' ');
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) invalid(`an option of ${option}`, key, `one of ${known.join(', ')}`);
  }
}

/** As `checkKeys`, for options of no known type, whose values it gives for further checks. */
export function fieldsOf(option: string, value: unknown, keys: string): Record<string, unknown> {
  checkKeys(option, value, keys);
  return value as Record<string, unknown>;
}

/** Refuses a value that is set and is not of the `typeof` type. */
export function checkType(option: string, value: unknown, type: string): void {
  if (value !== undefined && typeof value !== type)
    invalid(option, value, `${type === 'object' ? 'an' : 'a'} ${type}`);
}

/** Refuses a value that is set and is not a list of items that pass `test`. */
export function checkList<Item>(
  option: string,
  value: readonly Item[] | undefined,
  items: string,
  test: (item: Item) => unknown,
): void {
  if (value === undefined) return;
  if (!Array.isArray(value)) invalid(option, value, `an array of ${items}`);
  for (const item of value) if (!test(item)) invalid(option, item, `an array of ${items}`);
}

/** Refuses a value that is set and is not a whole number from `least` up, or Infinity. */
export function checkCount(option: string, value: unknown, least = 0): void {
  if (value !== undefined && !(Math.floor(value as number) === value && value >= least)) {
    invalid(option, value, `a whole number, ${least} or more`);
  }
}

/** A number of bytes, or text such as `'500KB'`. A kilobyte is 1,024 bytes, as in log4j. */
export type ByteSize = number | string;

/** Reads a size, or throws an error that names `option`. */
export function toBytes(option: string, size: unknown): number {
  const [, amount, unit = ''] =
    /^([\d.]+|Infinity)\s*(?:([kmg])b|b)?$/i.exec(String(size).trim()) ?? [];
  const bytes = Math.floor(Number(amount) * 1024 ** ' kmg'.indexOf(unit.toLowerCase()));
  return bytes > 0
    ? bytes
    : invalid(option, size, 'a number of bytes or a size such as "500KB" or "10MB"');
}
