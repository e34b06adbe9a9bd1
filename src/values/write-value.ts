// The walk through a value. Each function gives JSON, or undefined for what JSON leaves out.
import { attempt } from '../platform/attempt.js';
import {
  describeHttpError,
  describeNode,
  describePlatformObject,
  Excerpt,
  type Fields,
  keysOfError,
} from './describe.js';
import { isErrorObject } from './is-error.js';
import { MASK } from './mask-secrets.js';
import { hiddenField, unwrapSolid, unwrapVue } from './reactive.js';
import { createLabel, isPastLimit, type Snapshot, writeText } from './snapshot.js';
import { tagOf } from './tag-of.js';

/** How many objects may lie one inside the other. */
export const MAX_DEPTH = 16;
const MAX_EXCERPT_CHARS = 1000;
const COLLECTION_TAG = /^(Map|Set|Headers|URLSearchParams|FormData)$/;

type Key = string | number;

/** An error's `stack` is the engine's getter, and MobX's getters run untracked. */
function isAppsGetter(owner: object, key: Key): boolean {
  const isGetter = key !== 'stack' && Object.getOwnPropertyDescriptor(owner, key)?.get;
  return !!isGetter && !hiddenField(owner, 'mobx administration');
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
  const inVue = unwrapVue(value);
  const state = inVue === value ? unwrapSolid(value) : inVue;
  if (state !== value) {
    // The getters of reactive state read more of it.
    snapshot.skipsGetters = true;
    return writeInstead(state, snapshot);
  }

  const toJSON = ownToJson(value);
  if (value.constructor === Object && !toJSON) return writeKeys(value, snapshot);
  if (isErrorObject(value)) {
    const short = describeHttpError(value as object as Fields);
    return short ? writeInstead(short, snapshot) : writeKeys(value, snapshot, keysOfError(value));
  }
  if (Array.isArray(value) && !toJSON) return writeItems(value, value.length, snapshot);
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

/** The object's `toJSON`, unless it is one that an old library gave to all objects or arrays. */
function ownToJson(value: object): (() => unknown) | undefined {
  const { toJSON } = value as Fields;
  if (typeof toJSON !== 'function') return undefined;
  if (toJSON === (Object.prototype as Fields).toJSON) return undefined;
  if (toJSON === (Array.prototype as object as Fields).toJSON) return undefined;
  return toJSON === Date.prototype.toJSON ? dateToJson : (toJSON as () => unknown);
}

/** Those libraries also replace a date's, with one that adds quotes. */
function dateToJson(this: Date): string | undefined {
  return attempt(() => this.toISOString());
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
  const text = String(value);
  const saysNothing = text === `[object ${tag}]` && value !== value.self;
  const fields = saysNothing && describePlatformObject(value, tag);
  return fields ? writeInstead(fields, snapshot) : writeText(text, snapshot);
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
    json += writeMember(items, index, snapshot) ?? 'null';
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
    if (label.secret) snapshot.masked = true;
    const member = label.secret ? `"${MASK}"` : writeMember(owner, key, snapshot);
    if (member) json = json ? json + label.later + member : label.first + member;
  }
  return json ? json + '}' : '{}';
}
