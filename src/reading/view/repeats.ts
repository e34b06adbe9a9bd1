// A page folds repeats of an error into one record, which says how many it stands for.
import type { LogRecord } from '../../record/record.js';
import { isObject } from '../json-values.js';

const MAX_COUNT = 1e9;

/** How the page ends the message of such a record. */
export const FOLD_SUFFIX = / \(\d+ times in all\)$/;

/**
 * One failure may be logged in several places, such as a boundary and the console, and only the place
 * that saw it most often counts. A place is a logger. For an error that was logged before, which this
 * tells, it is also the message, since one logger may tell of one error twice.
 */
export function isLoggedAgain(record: LogRecord): boolean {
  return record.error?.loggedBefore === true && !foldedCountOf(record);
}

/** How many repeats a folded record stands for, or undefined for any other record. */
export function foldedCountOf({ message, data }: LogRecord): number | undefined {
  const count = isObject(data) ? data.count : undefined;
  if (typeof count !== 'number' || !Number.isInteger(count) || count < 1) return undefined;
  return FOLD_SUFFIX.test(message.slice(-50)) ? Math.min(count, MAX_COUNT) : undefined;
}
