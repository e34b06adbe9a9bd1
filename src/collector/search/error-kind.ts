// Decides which records tell of the same fault.
import { createHash } from 'node:crypto';
import type { ErrorGroup } from '../../protocol/collector-api.js';
import { asText, isObject } from '../../reading/json-values.js';
import { levelValueOf } from '../../reading/levels.js';
import { parseFrame } from '../../reading/stacks/stack-frames.js';
import { ERROR } from '../../record/level.js';
import type { LogRecord } from '../../record/record.js';

/** What a group shows of one of its records. */
export type ErrorKind = Pick<ErrorGroup, 'type' | 'name' | 'message' | 'frame'>;

/** Hangs and crashes are logged here. */
export const HEALTH_LOGGER = 'capture.health';
const MAX_MESSAGE_CHARS = 1000;
const MAX_NAME_CHARS = 200;
const MAX_STACK_LINES = 50;
const MAX_MINIFIED_NAME_CHARS = 3;
const ID_CHARS = 16;
const SCRIPT_FILE = /\.([cm]?js|css|wasm)\b/;

/** Whether the record is at ERROR or above. */
export const isAtErrorLevel = ({ level }: LogRecord): boolean => levelValueOf(level) >= ERROR.value;

function typeOf(record: LogRecord): ErrorKind['type'] | undefined {
  const { logger, data } = record;
  if (logger === HEALTH_LOGGER && isObject(data)) {
    // A hang's second record only tells how long it lasted, unless it is the only one.
    if (data.type === 'hang') return data.ended === true && !data.alone ? undefined : 'hang';
    if (data.type === 'crash') return 'crash';
  }
  return isAtErrorLevel(record) ? 'error' : undefined;
}

function firstFrame(stack: unknown): string | undefined {
  if (typeof stack !== 'string') return undefined;
  return stack.split('\n', MAX_STACK_LINES).find(parseFrame)?.trim();
}

/** What the record says went wrong, or undefined if it is no error, hang or crash. */
export function errorKindOf(record: LogRecord): ErrorKind | undefined {
  const type = typeOf(record);
  if (!type) return undefined;
  const error = isObject(record.error) ? record.error : {};
  return {
    type,
    name: (asText(error.name) || record.logger).slice(0, MAX_NAME_CHARS),
    message: (asText(error.message) || record.message).slice(0, MAX_MESSAGE_CHARS),
    frame: firstFrame(error.stack),
  };
}

/** A number, a hash or a random id. One without a digit is known by its mix of letter cases. */
function isVariable(word: string): boolean {
  if (/\d|^[a-f-]{8,}$|^[A-F-]{8,}$/.test(word)) return true;
  const capitals = word.replace(/[^A-Z]/g, '').length;
  return word.length >= 8 && /[a-z]/.test(word) && capitals >= word.length * 0.3;
}

/** `cart/index` for `https://cdn.example/v7/cart/index-B7x_k2Qd.js?v=3`, in every build. */
function stableFileName(url: string): string {
  const [file = '', folder = ''] = url
    .replace(/[?#].*/s, '')
    .replace(/^\w+:\/\/[^/]*/, '')
    .replace(/%5B|%5D/gi, '')
    .split('/')
    .reverse();
  // Bundlers put the hash after the name, and it may hold hyphens of its own.
  const [stem = ''] = /^[^.~-]*/.exec(file.replace(/_[\da-f]{6,}/g, '')) ?? [];
  const isNamedFolder = /^[a-z-]+$/.test(folder) && !isVariable(folder);
  return `${isNamedFolder ? folder : ''}/${isVariable(stem) ? '' : stem}`;
}

function stableWord(word: string): string {
  if (/\w@\w/.test(word)) return '#';
  if (SCRIPT_FILE.test(word)) return stableFileName(word);
  return word
    .replace(/\?\w+=.*/, '')
    .replace(/[\p{L}\p{N}_-]+/gu, (part) => (isVariable(part) ? '#' : part));
}

/** The message without what differs from one time to the next. */
function stableMessage(message: string): string {
  const words = message.replace(/[^\s"'()]+/g, stableWord);
  const oneMarkForEachList = words.replace(/#(?:[.,:/+ ]+#)+/g, '#');
  // A minifier names variables anew in each build: "t is not a function", "e.pay is undefined".
  return oneMarkForEachList.replace(/(?<![\w$])[a-z_$]{1,2}(?=\.\w| is )/gi, '#');
}

/** The file and the function. Lines and columns move with every build, so they are left out. */
function stablePlace(frameText = ''): string {
  const frame = parseFrame(frameText);
  if (!frame) return '';
  // Browsers decorate a name: `async Cart.pay`, `Object.pay [as run]`, `async*pay/<`.
  const words = frame.name.replace(/\[as .*|<anonymous>/, '').match(/[\w$]+/g);
  const name = words?.filter((word) => word !== 'async' && word !== 'Object').at(-1) ?? '';
  return `${stableFileName(frame.url)} ${name.length > MAX_MINIFIED_NAME_CHARS ? name : ''}`;
}

/** The id of the record's group, or undefined if it is no error, hang or crash. */
export function errorGroupOf(record: LogRecord): string | undefined {
  const kind = errorKindOf(record);
  if (!kind) return undefined;
  const { type, name, message, frame } = kind;
  const traits =
    type === 'error' ? [stableMessage(name), stableMessage(message), stablePlace(frame)] : [type];
  return createHash('sha256').update(JSON.stringify(traits)).digest('hex').slice(0, ID_CHARS);
}
