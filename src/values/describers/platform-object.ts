import { attempt } from '../../platform/attempt.js';
import type { Fields } from './fields.js';

/** What a developer looks for in the platform's objects. None is a body or holds typed text. */
const USEFUL_FIELDS =
  'type name message method url responseURL status statusText ok redirected readyState state ' +
  'code reason wasClean aborted error filename lineno colno size loaded total origin ' +
  'key inputType button clientX clientY oldURL newURL persisted blockedURI effectiveDirective ' +
  'oldVersion newVersion scriptURL scope kind width height matches detail target';
/** These hold the whole app, all that it has saved, or text that the user may have typed. */
const CLOSED_TAG = /^(Window|Storage|Selection|Range)$|GlobalScope$/;

function usefulFields(object: Fields, tag: string): Fields {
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
  return fields;
}

/** A `RegExp` and the like by its own text, and a `Response`, an event or a `File` by its fields. */
export function describePlatformObject(object: Fields, tag: string): Fields | string {
  const bareText = `[object ${tag}]`;
  if (CLOSED_TAG.test(tag)) return bareText;
  const text = String(object);
  if (text !== bareText) return text;
  const fields = usefulFields(object, tag);
  return Object.keys(fields).length ? { class: tag, ...fields } : bareText;
}
