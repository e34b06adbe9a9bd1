import { attempt } from '../platform/attempt.js';
import { quote } from '../record/quote.js';
import { MASK, type Redactor } from './redactor.js';

/** The limit for each of a record's message, data, error and MDC. */
export const MAX_VALUE_CHARS = 100_000;
export const MAX_DEPTH = 16;
/** The most items of an array, or keys of an object. */
const MAX_MEMBERS = 1000;
/** Widens the limits for a value that has been cut already, whose marks must not be cut off. */
export const ROOM_FOR_MARKS = 1.125;
const MAX_CACHED_LABELS = 2000;

/** One value on its way to JSON. */
export interface Snapshot {
  json: string;
  /** Something in it was redacted. */
  masked: boolean;
  /** Something in it was past a limit. */
  cut: boolean;
  charsLeft: number;
  maxMembers: number;
  ancestors: unknown[];
  redactor: Redactor;
}

/** Cuts text that is longer than `limit`, and says so at its end. */
export function shorten(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}[cut: ${text.length - limit} more]` : text;
}

// By tag, since `instanceof` fails for values from another frame.
const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Whether the value is an error, from this frame or another. */
export function isError(value: unknown): value is Error {
  try {
    return (
      (value as object).constructor !== Object &&
      (value instanceof Error || /Error$|Exception$/.test(tagOf(value)))
    );
  } catch {
    return false;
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
    redactor,
  };
  snapshot.json = writeMember(value, undefined, snapshot) ?? 'null';
  return snapshot;
}

/** With no key, writes the owner itself. Gives undefined for a member that is undefined, which JSON leaves out. */
function writeMember(
  owner: unknown,
  key: string | number | undefined,
  snapshot: Snapshot,
): string | undefined {
  const { ancestors, redactor } = snapshot;
  const depth = ancestors.length;
  const { charsLeft } = snapshot;
  let json: string | undefined;
  try {
    let value = key === undefined ? owner : (owner as Record<string, unknown>)[key];
    if (redactor.replace && !Object.is(value, (value = redactor.replace(`${key ?? ''}`, value))))
      snapshot.masked = true;
    json = write(value, snapshot);
  } catch (error) {
    ancestors.length = depth;
    json = writeText(`[threw ${attempt(() => String(error))}]`, snapshot);
  }
  // Even a member that is left out costs something, or a value full of them would take for ever.
  snapshot.charsLeft = Math.min(snapshot.charsLeft, charsLeft - (json?.length ?? 0)) - 1;
  return json;
}

function writeText(original: string, snapshot: Snapshot): string {
  // Masked before it is cut, so that a cut cannot leave half a secret unmatched.
  const masked = snapshot.redactor.maskText(original);
  const limit = Math.max(snapshot.charsLeft, 500);
  let text = shorten(masked, limit);
  let json = quote(text);
  // Escaping can make text six times as long.
  if (json.length > limit * 1.05) json = quote((text = shorten(masked, Math.floor(limit / 6))));
  if (masked !== original) snapshot.masked = true;
  if (text !== masked) snapshot.cut = true;
  return json;
}

function write(value: unknown, snapshot: Snapshot): string | undefined {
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

function writeObject(value: object, snapshot: Snapshot): string | undefined {
  const { toJSON, constructor } = value as { toJSON?: () => unknown; constructor?: unknown };
  if (constructor === Object && !toJSON) return writeKeys(value, Object.keys(value), snapshot);
  if (isError(value)) {
    const keys = new Set(['name', 'message', 'stack', 'cause', 'errors', ...Object.keys(value)]);
    return writeKeys(value, [...keys], snapshot);
  }
  if (typeof toJSON === 'function') {
    const chosen = toJSON.call(value) ?? String(value);
    // It may have left a secret out, which the console must not show either.
    if (typeof chosen === 'object') snapshot.masked = true;
    return write(chosen, snapshot);
  }
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)) {
    return writeItems(value as unknown[], (value as unknown[]).length, snapshot);
  }
  const tag = tagOf(value);
  if (/^(Map|Set|Headers|URLSearchParams|FormData)$/.test(tag)) {
    return writeCollection(value as Map<unknown, unknown>, tag === 'Set', snapshot);
  }
  const { nodeType, nodeName, id } = value as Element;
  if (nodeType && nodeName)
    return writeText(`<${nodeName.toLowerCase()}${id ? `#${id}` : ''}>`, snapshot);
  const keys = tag === 'Object' ? Object.keys(value) : undefined;
  return keys ? writeKeys(value, keys, snapshot) : writeText(String(value), snapshot);
}

/** A map becomes an object, so that its secret keys are masked like any others. */
function writeCollection(
  collection: Map<unknown, unknown>,
  isSet: boolean,
  snapshot: Snapshot,
): string {
  const members = Object.create(null) as Record<string, unknown>;
  let count = 0;
  for (const [key, member] of collection.entries()) {
    members[
      isSet ? count : Object(key) === key ? `${count}: ${write(key, snapshot)}` : String(key)
    ] = member;
    if (isFull(count++, snapshot) || --snapshot.charsLeft < 0) break;
  }
  return isSet
    ? writeItems(members, collection.size, snapshot)
    : writeKeys(members, Object.keys(members), snapshot, collection.size);
}

function isFull(index: number, snapshot: Snapshot): boolean {
  return (index >= snapshot.maxMembers || snapshot.charsLeft < 0) && (snapshot.cut = true);
}

function writeItems(items: object, length: number, snapshot: Snapshot): string {
  let json = '';
  for (let index = 0; index < length; index++) {
    if (index) json += ',';
    if (isFull(index, snapshot)) return `[${json}"[cut: ${length - index} more]"]`;
    json += writeMember(items, index, snapshot) ?? 'null';
  }
  return `[${json}]`;
}

function writeKeys(owner: object, keys: string[], snapshot: Snapshot, total = keys.length): string {
  const { redactor } = snapshot;
  let json = '';
  for (let index = 0; index < keys.length; index++) {
    if (isFull(index, snapshot))
      return `${json ? `${json},` : '{'}"[cut]":"${total - index} more"}`;
    const key = keys[index]!;
    let label = redactor.labels.get(key);
    if (!label) {
      const quoted = writeText(key, snapshot);
      label = {
        first: ['{', quoted, ':'].join(''),
        later: [',', quoted, ':'].join(''),
        secret: redactor.isSecret(key),
      };
      const isPlain = key.length < 80 && quoted === `"${key}"`;
      if (isPlain && redactor.labels.size < MAX_CACHED_LABELS) redactor.labels.set(key, label);
    }
    snapshot.charsLeft -= label.first.length;
    if (label.secret) snapshot.masked = true;
    const member = label.secret ? `"${MASK}"` : writeMember(owner, key, snapshot);
    if (member) json = json ? json + label.later + member : label.first + member;
  }
  return json ? json + '}' : '{}';
}
