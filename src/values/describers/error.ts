import { type Fields, tagOf } from './fields.js';

/** Errors keep these where `Object.keys` doesn't look. */
const ERROR_FIELDS = 'name message stack cause errors constraint errorDetail';
/** Where the HTTP clients keep a request, its settings and its answer, each of them whole. */
const BULKY_FIELD = /^(config|options|request|response|headers|data|error|bodyText|result)$/;
const HTTP_ERROR_NAME = /^(FetchError|HttpErrorResponse|CombinedGraphQLErrors)$/;

/** The parts of an error of axios, ky, ofetch, Angular or Apollo. */
interface HttpError extends Fields {
  config?: Fields;
  options?: Fields;
  request?: Fields;
  response?: Fields;
}

/** A field of which the beginning is enough. */
export class Excerpt {
  constructor(readonly value: unknown) {}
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

/** Clients often leave out the method or the origin. `captureNetwork` knows them, and sets this. */
export const httpErrors: { complete?(fields: Fields): void } = {};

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
  httpErrors.complete?.(fields);
  if (body) fields.body ??= new Excerpt(body);
  return fields;
}
