import { tagOf } from './describers/fields.js';
import { componentOf, rawOfVue } from './reactive/vue.js';

/** `isError` for an object that is safe to read. */
export function isErrorObject(value: object): value is Error {
  if (value.constructor === Object) return false;
  if (value instanceof Error || /Error$|Exception$/.test(tagOf(value))) return true;
  // Angular's has the fields of an error, but is none.
  return Object.getOwnPropertyDescriptor(value, 'name')?.value === 'HttpErrorResponse';
}

function holdsError(value: object): boolean {
  const raw = rawOfVue(value);
  // A component of Vue warns of each property that it lacks.
  return !componentOf(raw) && isErrorObject(raw);
}

/** Whether the value is an error, from this frame or another. Never throws. */
export function isError(value: unknown): value is Error {
  try {
    return typeof value === 'object' && !!value && holdsError(value);
  } catch {
    return false;
  }
}
