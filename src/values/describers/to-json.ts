import { isoTime } from '../../record/iso-time.js';
import type { Fields } from './fields.js';

type ToJson = () => unknown;

/** Old libraries replace a date's `toJSON` and `toISOString` with ones of another form. */
function dateToJson(this: Date): string | undefined {
  const year = this.getUTCFullYear();
  if (year >= 0 && year <= 9999) return isoTime(this.getTime());
  // An invalid date has no year.
  return year ? this.toISOString() : undefined;
}

/** The object's `toJSON`, unless it is one that such a library gave to all objects or arrays. */
export function toJsonOf({ toJSON }: Fields): ToJson | undefined {
  if (typeof toJSON !== 'function') return undefined;
  if (toJSON === (Object.prototype as Fields).toJSON) return undefined;
  if (toJSON === (Array.prototype as object as Fields).toJSON) return undefined;
  return toJSON === Date.prototype.toJSON ? dateToJson : (toJSON as ToJson);
}
