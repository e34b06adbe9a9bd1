// A page folds repeats of an error into one record, which says how many it stands for.
import type { LogRecord } from '../../record/record.js';
import { isObject } from '../json-values.js';

const MAX_COUNT = 1e9;

/** How the page ends the message of such a record. */
export const FOLD_SUFFIX = / \(\d+ times in all\)$/;

/** How many repeats a folded record stands for, or undefined for any other record. */
export function foldedCountOf({ message, data }: LogRecord): number | undefined {
  const count = isObject(data) ? data.count : undefined;
  if (typeof count !== 'number' || !Number.isInteger(count) || count < 1) return undefined;
  return FOLD_SUFFIX.test(message.slice(-50)) ? Math.min(count, MAX_COUNT) : undefined;
}
