import { attempt } from '../../platform/attempt.js';
import type { Fields } from './fields.js';

type ToJson = () => unknown;

/** Old libraries replace a date's `toJSON` with one that adds quotes. */
function dateToJson(this: Date): string | undefined {
  return attempt(() => this.toISOString());
}

/** The object's `toJSON`, unless it is one that such a library gave to all objects or arrays. */
export function toJsonOf({ toJSON }: Fields): ToJson | undefined {
  if (typeof toJSON !== 'function') return undefined;
  if (toJSON === (Object.prototype as Fields).toJSON) return undefined;
  if (toJSON === (Array.prototype as object as Fields).toJSON) return undefined;
  return toJSON === Date.prototype.toJSON ? dateToJson : (toJSON as ToJson);
}
