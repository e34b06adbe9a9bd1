// Reads what went wrong from a record, whatever shape its error has. It needs no source map.
import { asText, type Fields, isObject } from '../../reading/json-values.js';
import { uncaughtFrameOf } from '../../reading/stacks/resolve-stack.js';
import { parseFrame } from '../../reading/stacks/stack-frames.js';
import type { LogRecord } from '../../record/record.js';
import { CODE_FIELDS } from './sample.js';
import { routeOf, stableMessage } from './stable-text.js';
import { stableWords, type Wording, wordingOf } from './wording.js';

const MAX_CAUSES = 4;
const MAX_NAME_CHARS = 200;
const MAX_MESSAGE_CHARS = 1000;

/** One error of a chain of causes. */
export interface Link {
  message: string;
  wording: Wording;
  /** What else tells it apart, such as an error code. */
  details: string[];
  /** Such as `GET /api/orders/:id 500`. It alone names the kind of an HTTP error. */
  request?: string;
  /** The lines of its stack that are frames. */
  frames: string[];
}

/** All that a record's kind depends on, besides its release's maps. */
export interface Fault {
  /** The error, and then its causes. */
  chain: Link[];
  fingerprint?: string;
  /** The frames of React's `componentStack`. */
  components: string[];
  /** React's root handler logged it, so no other record tells of it without the components. */
  isFromRootHandler: boolean;
  debugIds: unknown;
  title: { name: string; message: string };
}

/** The innermost cause, if it is a real error with a stack. */
export const rootOf = ({ chain }: Fault): Link | undefined =>
  chain.slice(-1).find(({ frames }) => frames.length);

const framesOf = (stack: unknown): string[] =>
  typeof stack === 'string' ? stack.split('\n').filter(parseFrame) : [];

const scalar = (value: unknown): string => (typeof value === 'object' ? '' : asText(value));

function requestOf(fields: Fields): string | undefined {
  const { method, status, operation, stack, endpoint, path } = fields;
  // An app's own class of API errors may have either. In plain data, a path is often the page's.
  const url = fields.url ?? (stack === undefined ? undefined : (endpoint ?? path));
  const hasAnswer = typeof status === 'number';
  if (typeof url !== 'string' || (!hasAnswer && typeof method !== 'string')) return undefined;
  const outcome = (hasAnswer && status) || 'failed';
  const graphQl = typeof operation === 'string' && `(${operation})`;
  return [scalar(method).toUpperCase(), routeOf(url), graphQl, outcome].filter(Boolean).join(' ');
}

/** Short codes stay whole: `23505`, `42P01`. */
function codesOf(error: Fields): string[] {
  return CODE_FIELDS.flatMap((key) => {
    const text = scalar(error[key]);
    const isCode = /^(-?\d{1,6}|\w{1,5}|[A-Z_]+\d{0,5})$/.test(text);
    return text ? `${key} ${isCode ? text : stableWords(text)}` : [];
  });
}

function linkOf(thrown: unknown): Link {
  const error = isObject(thrown) ? thrown : { message: asText(thrown) };
  const details = codesOf(error);
  const isPlain = typeof error.stack !== 'string';
  if (isPlain && scalar(error.type)) details.push(stableMessage(scalar(error.type)));
  // Of an object with none of the usual fields, only its whole text can tell.
  const isUnknown = isPlain && !details.length && causeOf(error) === undefined;
  const message = asText(error.message) || (isUnknown ? asText(error) : '');
  return {
    message,
    wording: wordingOf(scalar(error.name), message.slice(0, MAX_MESSAGE_CHARS)),
    details,
    request: requestOf(error),
    frames: framesOf(error.stack),
  };
}

function causeOf(error: unknown): unknown {
  if (!isObject(error)) return undefined;
  const [first] = Array.isArray(error.errors) ? (error.errors as unknown[]) : [];
  return error.cause ?? first ?? [error.error, error.err].find(isObject);
}

function chainOf(error: unknown): Link[] {
  const chain: Link[] = [];
  for (let next = error; next != null && chain.length <= MAX_CAUSES; next = causeOf(next)) {
    const link = linkOf(next);
    chain.push(link);
    if (link.request) break;
  }
  return chain;
}

/** The error of a record that has none of its own, from what its data or its message holds. */
function impliedError({ logger, message }: LogRecord, data: Fields): Fields | undefined {
  if (logger === 'capture.errors' && data.type === 'uncaught') {
    const [, name, text] = /^(?:Uncaught )?(?:(\w*Error): )?(.*)/s.exec(message) ?? [];
    return { name, message: text, stack: uncaughtFrameOf(data) ?? '' };
  }
  const inData = [data.error, data.err, data].find(
    (it) => isObject(it) && framesOf(it.stack).length,
  );
  if (inData) return inData as Fields;
  const [firstFrame] = message.includes('\n') ? framesOf(message) : [];
  if (!firstFrame) return undefined;
  return { message: message.slice(0, message.indexOf(firstFrame)).trim(), stack: message };
}

/** A record with no error. A plain object that was thrown and then logged has become its data. */
function messageChain({ logger, message }: LogRecord, data: Fields): Link[] {
  const text = stableWords(message.slice(0, MAX_MESSAGE_CHARS));
  const wording = { name: stableMessage(logger), text, isBuiltIn: false };
  const labels = [data.name, data.type].map(scalar).filter((it) => /error|exception/i.test(it));
  const details = [...codesOf(data), ...[...labels, scalar(data.message)].map(stableWords)];
  const link = { message, wording, details: details.filter(Boolean), frames: [] };
  const request = requestOf(data);
  return [link, ...(request ? [{ ...link, request }] : chainOf(causeOf(data)))];
}

/** What a thrown value says of itself, for people. */
function summaryOf(thrown: unknown): string {
  if (!isObject(thrown)) return asText(thrown);
  const codes = CODE_FIELDS.map((key) => scalar(thrown[key]));
  const { message } = (causeOf(thrown) ?? {}) as Fields;
  return asText(thrown.message) || codes.filter(Boolean).join(' ') || scalar(message);
}

function titleOf(sample: LogRecord, error: unknown, data: Fields, chain: Link[]): Fault['title'] {
  const name = (isObject(error) && scalar(error.name)) || sample.logger;
  const detail = error === undefined ? summaryOf(data) : '';
  const logged = detail ? `${sample.message}: ${detail}` : sample.message;
  const message = chain[0]?.request ?? (summaryOf(error) || logged);
  return { name: name.slice(0, MAX_NAME_CHARS), message: message.slice(0, MAX_MESSAGE_CHARS) };
}

/** Takes what `sampleOf` has made. */
export function faultOf(sample: LogRecord): Fault {
  const given: unknown = Array.isArray(sample.data) ? sample.data[0] : sample.data;
  const data = isObject(given) ? given : {};
  const isRequest = sample.logger === 'capture.network' && requestOf(data);
  const error: unknown = isRequest
    ? { ...(isObject(sample.error) && sample.error), ...data }
    : (sample.error ?? impliedError(sample, data));
  // An empty object or text says nothing, so the message has to.
  const isTelling = error !== undefined && !/^(\{\}|\[\]|)$/.test(asText(error));
  const chain = isTelling ? chainOf(error) : messageChain(sample, data);
  return {
    chain,
    fingerprint: scalar(data.fingerprint) || undefined,
    components: framesOf(data.componentStack),
    isFromRootHandler: /^on(Caught|Uncaught|Recoverable)Error$/.test(scalar(data.handler)),
    debugIds: isObject(error) ? error.debugIds : undefined,
    title: titleOf(sample, isTelling ? error : undefined, data, chain),
  };
}
