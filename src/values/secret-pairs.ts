// Headers, parameters and form fields are often kept as pairs, where the key is itself a value.
import type { Snapshot } from './snapshot.js';

/** Reads no getter, which could subscribe to state or throw. */
function holdsSecretKey(owner: object, field: string | number, { redactor }: Snapshot): boolean {
  const key: unknown = Object.getOwnPropertyDescriptor(owner, field)?.value;
  return typeof key === 'string' && /^\S+$/.test(key) && redactor.isSecret(key);
}

/** `{ name: 'Authorization', value }`, as in Angular's requests and jQuery's forms. */
export function hasSecretName(owner: object, snapshot: Snapshot): boolean {
  return ['name', 'key', 'param'].some((field) => holdsSecretKey(owner, field, snapshot));
}

/** `['Authorization', value]` in a list, as `Object.entries` gives and `fetch` takes. */
export function isSecretPair(pair: object, snapshot: Snapshot): boolean {
  const { ancestors } = snapshot;
  return Array.isArray(ancestors[ancestors.length - 2]) && holdsSecretKey(pair, 0, snapshot);
}
