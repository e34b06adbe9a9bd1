// The walk through a value: `writeMember` reads it, `writeValue` writes a primitive, `writeObject`
// tells an object's kind, and `writeItems` or `writeKeys` go on to its members. Each gives JSON, or
// undefined for what JSON leaves out.
import { attempt } from '../platform/attempt.js';
import { isoTime } from '../record/iso-time.js';
import { type Collection, isCollectionTag, membersOf } from './describers/collection.js';
import { describeNode } from './describers/dom-node.js';
import { describeHttpError, Excerpt, keysOfError } from './describers/error.js';
import { type Fields, tagOf } from './describers/fields.js';
import { describePlatformObject } from './describers/platform-object.js';
import { isEmptyJson, isEvidence } from './evidence.js';
import { isErrorObject } from './is-error.js';
import { isObservable } from './reactive/mobx.js';
import { unwrapState } from './reactive/unwrap-state.js';
import { createLabel, isPastLimit, type Snapshot, writeMask, writeText } from './snapshot.js';

/** How many objects may lie one inside the other. */
const MAX_DEPTH = 16;
const MAX_EXCERPT_CHARS = 1000;
/** Typed arrays, and the DOM's lists. */
const LIST_TAG = /(Array|List|Collection)$/;

/** As in `{ name: 'Authorization', value }`, of Angular's requests and jQuery's forms. */
const NAME_FIELDS = ['name', 'key', 'param'];
/** A smaller number has too few digits for a card's. */
const MIN_CARD_NUMBER = 4e12;

type Key = string | number;

type ToJson = () => unknown;

/** Old libraries replace a date's `toJSON` and `toISOString` with ones of another form. */
function dateToJson(this: Date): string | undefined {
  const year = this.getUTCFullYear();
  if (year >= 0 && year <= 9999) return isoTime(this.getTime());
  // An invalid date has no year.
  return year ? this.toISOString() : undefined;
}

/** The object's `toJSON`, unless it is one that such a library gave to all objects or arrays. */
function toJsonOf({ toJSON }: Fields): ToJson | undefined {
  if (typeof toJSON !== 'function') return undefined;
  if (toJSON === (Object.prototype as Fields).toJSON) return undefined;
  if (toJSON === (Array.prototype as object as Fields).toJSON) return undefined;
  return toJSON === Date.prototype.toJSON ? dateToJson : (toJSON as ToJson);
}

/** An error's `stack` is the engine's getter, and MobX's getters run untracked. */
function isAppsGetter(owner: object, key: Key): boolean {
  const descriptor = key !== 'stack' && Object.getOwnPropertyDescriptor(owner, key);
  // A page may have given every object a `get`.
  const isGetter = descriptor && !('value' in descriptor) && descriptor.get;
  return !!isGetter && !isObservable(owner);
}

function readMember(owner: Fields, key: Key, snapshot: Snapshot): unknown {
  if (!snapshot.skipsGetters || !isAppsGetter(owner, key)) return owner[key];
  snapshot.masked = true;
  return '[Getter]';
}

/** What the option `redact.replace` makes of a value. */
function applyReplace(key: Key | undefined, value: unknown, snapshot: Snapshot): unknown {
  const { replace } = snapshot.redactor;
  if (!replace) return value;
  const replaced = replace(`${key ?? ''}`, value);
  if (!Object.is(replaced, value)) snapshot.masked = true;
  return replaced;
}

/** Writes `owner[key]`, or with no key the owner itself. What that throws is written instead. */
export function writeMember(
  owner: unknown,
  key: Key | undefined,
  snapshot: Snapshot,
): string | undefined {
  const { ancestors, charsLeft, skipsGetters } = snapshot;
  const depth = ancestors.length;
  let json: string | undefined;
  try {
    const value = key === undefined ? owner : readMember(owner as Fields, key, snapshot);
    json = writeValue(applyReplace(key, value, snapshot), snapshot);
  } catch (error) {
    ancestors.length = depth;
    json = writeText(`[threw ${attempt(() => String(error))}]`, snapshot);
  }
  snapshot.skipsGetters = skipsGetters;
  // Even a member that is left out costs something, or a value full of them would take for ever.
  snapshot.charsLeft = Math.min(snapshot.charsLeft, charsLeft - (json?.length ?? 0)) - 1;
  return json;
}

/**
 * Headers and form fields are often kept as pairs, where the key is itself a value. This reads no
 * getter, which could subscribe to state or throw.
 */
function holdsSecretKey(pair: object, field: Key, { redactor }: Snapshot): boolean {
  const key: unknown = Object.getOwnPropertyDescriptor(pair, field)?.value;
  return typeof key === 'string' && /^\S+$/.test(key) && redactor.isSecret(key);
}

/** Writes the mask in place of `owner[key]`, unless that shows that there is no secret. */
function writeSecret(owner: object, key: Key, snapshot: Snapshot): string | undefined {
  try {
    const value = readMember(owner as Fields, key, snapshot);
    if (value == null || typeof value !== 'object') {
      if (isEvidence(`${key}`, String(value))) return writeValue(value, snapshot);
    } else if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) {
      // On a copy, so that a large secret marks nothing as cut. Even so the work counts.
      const charsLeft = Math.min(snapshot.charsLeft, MAX_EXCERPT_CHARS);
      const trial = { ...snapshot, charsLeft, ancestors: [...snapshot.ancestors] };
      const json = writeValue(value, trial);
      snapshot.charsLeft -= charsLeft - trial.charsLeft;
      if (!json || isEmptyJson(json)) return json;
    }
  } catch {
    // What cannot be read is masked.
  }
  return writeMask(snapshot);
}

function writeValue(value: unknown, snapshot: Snapshot): string | undefined {
  if (typeof value === 'string') return writeText(value, snapshot);
  if (typeof value === 'number' && value > MIN_CARD_NUMBER) {
    if (snapshot.redactor.maskText(`${value}`) !== `${value}`) return writeMask(snapshot);
  }
  if (value === undefined) return value;
  if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return `${value}`;
  if (typeof value === 'function') return writeText(`[Function ${value.name}]`, snapshot);
  if (typeof value !== 'object') return writeText(String(value), snapshot);

  const { ancestors } = snapshot;
  if (ancestors.length && ancestors.includes(value)) return '"[Circular]"';
  if (ancestors.length >= MAX_DEPTH) {
    snapshot.cut = true;
    return '"[cut: too deep]"';
  }
  ancestors.push(value);
  const json = writeObject(value as Fields, snapshot);
  ancestors.pop();
  return json;
}

/** Chooses how to write an object by its kind, the commonest first. */
function writeObject(value: Fields, snapshot: Snapshot): string | undefined {
  const state = unwrapState(value);
  if (state !== value) return writeState(state, snapshot);

  const toJSON = toJsonOf(value);
  if (!toJSON && value.constructor === Object) return writeKeys(value, snapshot);
  if (!toJSON && Array.isArray(value)) return writeItems(value, value.length, snapshot);
  if (isErrorObject(value)) return writeError(value, snapshot);
  if (value instanceof Excerpt) return writeExcerpt(value, snapshot);

  const tag = tagOf(value);
  // The `toJSON` of MobX's map would turn its keys into items. That of an app's own map is obeyed.
  const isCollection = isCollectionTag(tag) && !(toJSON && value instanceof Map);
  if (isCollection) return writeCollection(value as never, tag, snapshot);
  if (toJSON) return writeInPlaceOf(value, toJSON.call(value) ?? String(value), snapshot);

  const node = describeNode(value as Fields);
  if (node) return writeText(node, snapshot);
  // React's event holds what was typed, and the whole tree of components.
  if (value.nativeEvent) return writeInPlaceOf(value, value.nativeEvent, snapshot);
  if (tag === 'Object') return writeKeys(value, snapshot);
  const isList = LIST_TAG.test(tag) && typeof value.length === 'number';
  if (isList) return writeItems(value, value.length as number, snapshot);
  return writeInPlaceOf(value, describePlatformObject(value, tag), snapshot);
}

/** If the original may hold a secret that this leaves unseen, the console doesn't get it either. */
function writeInPlaceOf(
  original: object,
  substitute: unknown,
  snapshot: Snapshot,
): string | undefined {
  const holdsMore =
    typeof substitute === 'object' ||
    Object.keys(original).length > 0 ||
    tagOf(original) === 'Promise';
  if (holdsMore) snapshot.masked = true;
  return writeValue(substitute, snapshot);
}

function writeState(state: unknown, snapshot: Snapshot): string | undefined {
  // Its getters would read more state, and so subscribe.
  snapshot.skipsGetters = true;
  snapshot.masked = true;
  return writeValue(state, snapshot);
}

function writeError(error: object, snapshot: Snapshot): string {
  const shortForm = describeHttpError(error as Fields);
  if (!shortForm) return writeKeys(error, snapshot, keysOfError(error));
  snapshot.masked = true;
  return writeKeys(shortForm, snapshot);
}

/** Writes a value as if the snapshot were nearly full. */
function writeExcerpt({ value }: Excerpt, snapshot: Snapshot): string | undefined {
  const heldBack = Math.max(snapshot.charsLeft - MAX_EXCERPT_CHARS, 0);
  snapshot.charsLeft -= heldBack;
  const json = writeMember(value, undefined, snapshot);
  snapshot.charsLeft += heldBack;
  return json;
}

function writeCollection(collection: Collection, tag: string, snapshot: Snapshot): string {
  const members = membersOf(collection, tag, snapshot, (key) => writeValue(key, snapshot));
  return tag === 'Set'
    ? writeItems(members, collection.size, snapshot)
    : writeKeys(members, snapshot, Object.keys(members), collection.size);
}

function writeItems(items: object, length: number, snapshot: Snapshot): string {
  let json = '';
  for (let index = 0; index < length; index++) {
    if (index) json += ',';
    if (isPastLimit(index, snapshot)) return `[${json}"[cut: ${length - index} more]"]`;
    // `['Authorization', value]` in a list, as `Object.entries` gives and `fetch` takes.
    const isPair = index === 1 && length === 2 && Array.isArray(snapshot.ancestors.at(-2));
    const isSecret = isPair && holdsSecretKey(items, 0, snapshot);
    json += (isSecret ? writeSecret : writeMember)(items, index, snapshot) ?? 'null';
  }
  return `[${json}]`;
}

/** `total` counts the members that `keys` is only the beginning of. */
function writeKeys(
  owner: object,
  snapshot: Snapshot,
  keys = Object.keys(owner),
  total = keys.length,
): string {
  const { labels } = snapshot.redactor;
  let json = '';
  for (let index = 0; index < keys.length; index++) {
    if (isPastLimit(index, snapshot)) {
      return `${json ? `${json},` : '{'}"[cut]":"${total - index} more"}`;
    }
    const key = keys[index] as string;
    const label = labels.get(key) ?? createLabel(key, snapshot);
    snapshot.charsLeft -= label.first.length;
    const isSecret =
      label.secret ||
      (key === 'value' && NAME_FIELDS.some((field) => holdsSecretKey(owner, field, snapshot)));
    const member = isSecret ? writeSecret(owner, key, snapshot) : writeMember(owner, key, snapshot);
    if (member) json = json ? json + label.later + member : label.first + member;
  }
  return json ? json + '}' : '{}';
}
