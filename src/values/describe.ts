// What to log of an object whose own keys tell too little, or far too much.
import { attempt } from '../platform/attempt.js';
import { tagOf } from './tag-of.js';

/** An object to read from, or the fields that describe one. */
export type Fields = Record<string, unknown>;

/** A value of which the beginning is enough. */
export class Excerpt {
  constructor(readonly value: unknown) {}
}

/** Errors keep these where `Object.keys` doesn't look. */
const ERROR_FIELDS = 'name message stack cause errors constraint errorDetail';

/** What a developer looks for in the platform's objects. None is a body or holds typed text. */
const PLATFORM_FIELDS =
  'type name message method url responseURL status statusText redirected readyState state ' +
  'code reason wasClean aborted error filename lineno colno size loaded total origin ' +
  'key inputType button clientX clientY oldURL newURL persisted blockedURI effectiveDirective ' +
  'oldVersion newVersion scriptURL scope kind width height detail target';

/** Where the HTTP clients keep a request, its settings and its answer, each of them whole. */
const BULKY_FIELD =
  /^(config|options|request|response|headers|data|error|bodyText|result|ok|type)$/;
const HTTP_ERROR_NAME = /^(FetchError|HttpErrorResponse|CombinedGraphQLErrors)$/;

/** The parts of an error of axios, ky, ofetch, Angular or Apollo. */
interface HttpError extends Fields {
  config?: Fields;
  options?: Fields;
  request?: Fields;
  response?: Fields;
}

/** The keys of an error: the usual ones, then its own. */
export function keysOfError(error: object): string[] {
  // A `MediaError` has a code in place of a name.
  const code = 'name' in error ? [] : ['code'];
  return [...new Set([...ERROR_FIELDS.split(' '), ...code, ...Object.keys(error)])];
}

function isHttpError(error: HttpError): boolean {
  return (
    !!error.isAxiosError ||
    HTTP_ERROR_NAME.test(error.name as string) ||
    tagOf(error.request) === 'Request' ||
    tagOf(error.response) === 'Response'
  );
}

/** The short form of an HTTP client's error: what was asked, and what the server said. */
export function describeHttpError(error: HttpError): Fields | undefined {
  if (!isHttpError(error)) return undefined;
  const { config, options, request, response } = error;
  const fields: Fields = Object.create(null);
  for (const key of keysOfError(error)) {
    if (!BULKY_FIELD.test(key)) fields[key] = error[key];
  }
  const method = config?.method ?? request?.method ?? options?.method;
  const url = response?.url || request?.responseURL || request?.url || config?.url;
  const body = response?.data ?? error.data ?? error.error ?? error.bodyText ?? error.result;
  fields.method ??= typeof method === 'string' ? method.toUpperCase() : undefined;
  fields.url ??= url ?? (typeof request === 'string' ? request : undefined);
  fields.status ??= response?.status;
  if (body) fields.body ??= new Excerpt(body);
  return fields;
}

/** A DOM node as `<button#buy>`. */
export function describeNode({ nodeType, nodeName, id }: Fields): string | undefined {
  if (!nodeType || typeof nodeName !== 'string') return undefined;
  // A form's `id` may be its field of that name.
  return `<${nodeName.toLowerCase()}${id && typeof id === 'string' ? `#${id}` : ''}>`;
}

/** A `Response`, an event, a `File` and the like, if it has any field to tell it by. */
export function describePlatformObject(object: Fields, tag: string): Fields | undefined {
  // Libraries keep their notes on such objects, request bodies among them, under `_` names.
  const ownKeys = Object.keys(object).filter((key) => !/^_|^isTrusted$/.test(key));
  const fields: Fields = Object.create(null);
  for (const key of [...PLATFORM_FIELDS.split(' '), ...ownKeys]) {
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
