import { untracked } from './reactive/mobx.js';
import type { Redactor } from './redactor.js';
import type { Snapshot } from './snapshot.js';
import { writeMember } from './write-value.js';

export { isError } from './is-error.js';
export { shorten, type Snapshot } from './snapshot.js';

/** The limit for each of a record's message, data, error and MDC. */
export const MAX_VALUE_CHARS = 100_000;
/** The most items of an array, or keys of an object. */
const MAX_MEMBERS = 1000;
/** Widens the limits for a value that has been cut already, whose marks must not be cut off. */
export const ROOM_FOR_MARKS = 1.125;

let skipsGetters = false;

/** Snapshots that are taken during `action` run none of the app's getters, as the console runs none. */
export function withoutGetters(action: () => void): void {
  const before = skipsGetters;
  skipsGetters = true;
  try {
    action();
  } finally {
    skipsGetters = before;
  }
}

/** Any value as bounded, redacted JSON. `room` multiplies the limits. Never throws. */
export function serialise(value: unknown, redactor: Redactor, room = 1): Snapshot {
  const snapshot: Snapshot = {
    json: '',
    masked: false,
    cut: false,
    charsLeft: MAX_VALUE_CHARS * room,
    maxMembers: MAX_MEMBERS * room,
    ancestors: [],
    skipsGetters,
    redactor,
  };
  snapshot.json = untracked(() => writeMember(value, undefined, snapshot)) ?? 'null';
  return snapshot;
}

/** The caller's own object stays inspectable in the console, unless it may show a secret. */
export function inspectable(value: unknown, snapshot: Snapshot | undefined): unknown {
  return snapshot?.masked || snapshot?.cut ? JSON.parse(snapshot.json) : value;
}
