// The walk through a value. Each function gives JSON, or undefined for what JSON leaves out.
import { attempt } from '../platform/attempt.js';
import { describeNode } from './describers/dom-node.js';
import { keysOfError } from './describers/error.js';
import { Excerpt, type Fields } from './describers/fields.js';
import { describeHttpError } from './describers/http-error.js';
import { describePlatformObject } from './describers/platform-object.js';
import { toJsonOf } from './describers/to-json.js';
import { isErrorObject } from './is-error.js';
import { MASK } from './mask-secrets.js';
import { isObservable } from './reactive/mobx.js';
import { unwrapState } from './reactive/unwrap-state.js';
import { hasSecretName, isSecretPair } from './secret-pairs.js';
import { createLabel, isPastLimit, type Snapshot, writeMask, writeText } from './snapshot.js';
import { tagOf } from './tag-of.js';

/** How many objects may lie one inside the other. */
const MAX_DEPTH = 16;
const MAX_EXCERPT_CHARS = 1000;
const COLLECTION_TAG = /^(Map|Set|Headers|URLSearchParams|FormData)$/;

type Key = string | number;

/** An error's `stack` is the engine's getter, and MobX's getters run untracked. */
function isAppsGetter(owner: object, key: Key): boolean {
  const isGetter = key !== 'stack' && Object.getOwnPropertyDescriptor(owner, key)?.get;
  return !!isGetter && !isObservable(owner);
}

function readMember(owner: unknown, key: Key | undefined, snapshot: Snapshot): unknown {
  if (key === undefined) return owner;
  if (snapshot.skipsGetters && isAppsGetter(owner as object, key)) {
    snapshot.masked = true;
    return '[Getter]';
  }
  return (owner as Fields)[key];
}

/** Writes `owner[key]`, or with no key the owner itself. What that throws is written instead. */
export function writeMember(
  owner: unknown,
  key: Key | undefined,
  snapshot: Snapshot,
): string | undefined {
  const { ancestors, redactor, charsLeft, skipsGetters } = snapshot;
  const depth = ancestors.length;
  let json: string | undefined;
  try {
    const original = readMember(owner, key, snapshot);
    const value = redactor.replace ? redactor.replace(`${key ?? ''}`, original) : original;
    if (redactor.replace && !Object.is(value, original)) snapshot.masked = true;
    json = writeValue(value, snapshot);
  } catch (error) {
    ancestors.length = depth;
    json = writeText(`[threw ${attempt(() => String(error))}]`, snapshot);
  }
  snapshot.skipsGetters = skipsGetters;
  // Even a member that is left out costs something, or a value full of them would take for ever.
  snapshot.charsLeft = Math.min(snapshot.charsLeft, charsLeft - (json?.length ?? 0)) - 1;
  return json;
}

function writeValue(value: unknown, snapshot: Snapshot): string | undefined {
  if (typeof value === 'string') return writeText(value, snapshot);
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
  const json = writeObject(value, snapshot);
  ancestors.pop();
  return json;
}

/** Writes something else in an object's place. The console then gets that, too. */
function writeInstead(substitute: unknown, snapshot: Snapshot): string | undefined {
  snapshot.masked = true;
  return writeValue(substitute, snapshot);
}

function writeObject(value: object, snapshot: Snapshot): string | undefined {
  const state = unwrapState(value);
  if (state !== value) {
    // The getters of reactive state read more of it.
    snapshot.skipsGetters = true;
    return writeInstead(state, snapshot);
  }

  const toJSON = toJsonOf(value as Fields);
  if (value.constructor === Object && !toJSON) return writeKeys(value, snapshot);
  if (Array.isArray(value) && !toJSON) return writeItems(value, value.length, snapshot);
  if (isErrorObject(value)) return writeError(value, snapshot);
  if (value instanceof Excerpt) return writeExcerpt(value, snapshot);

  const tag = tagOf(value);
  // Ahead of `toJSON`, by which a map of MobX would turn its keys into items.
  const isCollection = COLLECTION_TAG.test(tag) && !(toJSON && value instanceof Map);
  if (isCollection) return writeCollection(value as Map<unknown, unknown>, tag, snapshot);
  if (!toJSON) return writeInstance(value as Fields, tag, snapshot);
  const chosen = toJSON.call(value) ?? String(value);
  const mayHideSecret = typeof chosen === 'object' || Object.keys(value).length;
  return mayHideSecret ? writeInstead(chosen, snapshot) : writeValue(chosen, snapshot);
}

function writeError(error: object, snapshot: Snapshot): string {
  const shortForm = describeHttpError(error as Fields);
  if (!shortForm) return writeKeys(error, snapshot, keysOfError(error));
  snapshot.masked = true;
  return writeKeys(shortForm, snapshot);
}

/** An instance of the app's classes, or of the platform's. */
function writeInstance(value: Fields, tag: string, snapshot: Snapshot): string | undefined {
  const node = describeNode(value);
  if (node) return writeText(node, snapshot);
  // React's event holds what was typed, and the whole tree of components.
  if (value.nativeEvent) return writeInstead(value.nativeEvent, snapshot);
  if (tag === 'Object') return writeKeys(value, snapshot);
  if (/(Array|List|Collection)$/.test(tag) && typeof value.length === 'number') {
    return writeItems(value, value.length, snapshot);
  }
  // A selection's text may be what the user typed.
  const text = /^(Selection|Range)$/.test(tag) ? `[object ${tag}]` : String(value);
  const fields = text === `[object ${tag}]` && describePlatformObject(value, tag);
  if (fields) return writeInstead(fields, snapshot);
  const mayHideSecret = tag === 'Promise' || Object.keys(value).length;
  return mayHideSecret ? writeInstead(text, snapshot) : writeText(text, snapshot);
}

function writeExcerpt({ value }: Excerpt, snapshot: Snapshot): string | undefined {
  const heldBack = Math.max(snapshot.charsLeft - MAX_EXCERPT_CHARS, 0);
  snapshot.charsLeft -= heldBack;
  const json = writeMember(value, undefined, snapshot);
  snapshot.charsLeft += heldBack;
  return json;
}

/** A map becomes an object, so that its secret keys are masked like any others. */
function writeCollection(map: Map<unknown, unknown>, tag: string, snapshot: Snapshot): string {
  const members: Fields = Object.create(null);
  let index = 0;
  for (const [key, member] of map.entries()) {
    if (tag === 'Set') members[index] = member;
    else if (Object(key) === key) members[`${index}: ${writeValue(key, snapshot)}`] = member;
    else members[String(key)] = member;

    if (tag === 'URLSearchParams' && snapshot.redactor.isSecret(key as string, true)) {
      members[key as string] = MASK;
      snapshot.masked = true;
    }
    snapshot.charsLeft--;
    if (isPastLimit(index, snapshot)) break;
    index++;
  }
  return tag === 'Set'
    ? writeItems(members, map.size, snapshot)
    : writeKeys(members, snapshot, Object.keys(members), map.size);
}

function writeItems(items: object, length: number, snapshot: Snapshot): string {
  let json = '';
  for (let index = 0; index < length; index++) {
    if (index) json += ',';
    if (isPastLimit(index, snapshot)) return `[${json}"[cut: ${length - index} more]"]`;
    const isSecret = index === 1 && length === 2 && isSecretPair(items, snapshot);
    json += isSecret ? writeMask(snapshot) : (writeMember(items, index, snapshot) ?? 'null');
  }
  return `[${json}]`;
}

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
    const isSecret = label.secret || (key === 'value' && hasSecretName(owner, snapshot));
    const member = isSecret ? writeMask(snapshot) : writeMember(owner, key, snapshot);
    if (member) json = json ? json + label.later + member : label.first + member;
  }
  return json ? json + '}' : '{}';
}
