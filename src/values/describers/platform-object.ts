import { attempt } from '../../platform/attempt.js';
import type { Fields } from './fields.js';

/** What a developer looks for in the platform's objects. None is a body or holds typed text. */
const USEFUL_FIELDS =
  'type name message method url responseURL status statusText ok redirected readyState state ' +
  'code reason wasClean aborted error filename lineno colno size loaded total origin ' +
  'key inputType button clientX clientY oldURL newURL persisted blockedURI effectiveDirective ' +
  'oldVersion newVersion scriptURL scope kind width height matches detail target';

/** A `Response`, an event, a `File` and the like, if it has any field to tell it by. */
export function describePlatformObject(object: Fields, tag: string): Fields | undefined {
  // These have the whole app in them, or all that it has saved.
  if (/^Window$|GlobalScope$/.test(tag)) return undefined;
  if (tag === 'Storage') return { class: tag };
  // Libraries keep their notes on such objects, request bodies among them, under `_` names.
  const ownKeys = Object.keys(object).filter((key) => !/^_|^isTrusted$/.test(key));
  const fields: Fields = {};
  for (const key of [...USEFUL_FIELDS.split(' '), ...ownKeys]) {
    const value = attempt(() => object[key]);
    if (value != null && value !== '' && typeof value !== 'function') fields[key] = value;
  }
  if (tag === 'KeyboardEvent') {
    delete fields.code;
    // Only a key with a name, such as Enter, is no typed text.
    if (!/^[A-Z]\w+$/.test(fields.key as string)) delete fields.key;
  }
  return Object.keys(fields).length ? { class: tag, ...fields } : undefined;
}
