import { isEvidence } from '../evidence.js';
import { MASK } from '../mask.js';
import { isPastLimit, type Snapshot } from '../snapshot.js';
import type { Fields } from './fields.js';

/** Any of these, by the part that they share. */
export type Collection = Map<unknown, unknown>;

/** Whether objects with this tag keep their members behind `entries()`. */
export function isCollectionTag(tag: string): boolean {
  return /^(Map|Set|Headers|URLSearchParams|FormData)$/.test(tag);
}

/**
 * The first members of a collection as fields, so that its secret keys are masked like any others.
 * A set's are numbered. `writeKey` gives the text of a key that is an object.
 */
export function membersOf(
  collection: Collection,
  tag: string,
  snapshot: Snapshot,
  writeKey: (key: unknown) => string | undefined,
): Fields {
  const members: Fields = Object.create(null);
  let index = 0;
  for (const [key, member] of collection.entries()) {
    if (tag === 'Set') {
      members[index] = member;
    } else if (Object(key) === key) {
      members[`${index}: ${writeKey(key)}`] = member;
    } else if (tag === 'URLSearchParams' && snapshot.redactor.isSecret(key as string, true)) {
      members[key as string] = isEvidence(key as string, member as string) ? member : MASK;
      snapshot.masked = true;
    } else {
      members[String(key)] = member;
    }
    snapshot.charsLeft--;
    if (isPastLimit(index, snapshot)) break;
    index++;
  }
  return members;
}
