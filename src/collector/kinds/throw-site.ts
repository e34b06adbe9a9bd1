// Reads the source of the statement that made an error.
import { codeAround, codeAt } from '../../reading/stacks/source-code.js';
import type { StackLine } from '../../reading/stacks/stack-lines.js';

/** A formatter puts a long message on the lines after `new Error(`. */
const MAX_MESSAGE_LINES = 3;

const ASSERTION =
  /^(?:(?:assert|must|throw)(?:[A-Z]\w*)?|invariant|ensure|fail|raise|panic|unreachable)$/;
const RETURNS_ERROR = /(?:^return|^[^(]*= ?\([^)]*\)[^=]*=>) (?:Object\.assign\()?new \w*Error\(/;

const LITERAL = /'[^']*'|"[^"]*"|`[^`]*`/g;
const PART = `(?:${LITERAL.source}|[\\w$.?]+)`;
/** A message that is put together from literals and variables. */
const MESSAGE = new RegExp(`(?:Error|Exception)\\(\\s*(${PART}(?:\\s*\\+\\s*${PART})*)\\s*[,)]`);
/** A variable that says which user or thing it happened to. */
const IDENTIFIER = /(?:^|[._])(?:id|slug|sku|user|(?:user|file|product|item|customer)[._]?name)$/;
const ABOUT_ERROR = /err|exception|code|status|problem/;

/** Firefox and Safari begin the stack of an error's subclass in its constructor, and V8 doesn't. */
export function isErrorConstructor({ place, frame }: StackLine, errorName: string): boolean {
  if (!place) return !!errorName && frame?.name === errorName;
  return /^super\(|^constructor\(|\bclass \w+ extends \w*Error\b/.test(codeAt(place) ?? '');
}

/** Whether the line makes an error for its callers, as `assert` and `createError` do. */
export function isErrorHelper({ place, name }: StackLine): boolean {
  const code = (place && codeAt(place)) ?? '';
  return RETURNS_ERROR.test(code) || (ASSERTION.test(name) && /\bthrow\b|Error\(/.test(code));
}

function isIdentifier(variable: string): boolean {
  const words = variable.replace(/([a-z])([A-Z])/g, '$1_$2').toLowerCase();
  return IDENTIFIER.test(words) && !ABOUT_ERROR.test(words);
}

/** Whether the line's message varies only by ids, even by those that read like words. */
export function variesOnlyByIds({ place }: StackLine): boolean {
  if (!place || !/(Error|Exception)\(/.test(codeAt(place) ?? '')) return false;
  const lines = codeAround(place, MAX_MESSAGE_LINES).filter(({ line }) => line >= place.line);
  const code = lines.map(({ text }) => text).join(' ');
  const match = MESSAGE.exec(code);
  if (!match || match.index !== code.search(/(Error|Exception)\(/)) return false;
  const [, message = ''] = match;
  const variables = [
    ...Array.from(message.matchAll(/\$\{(.*?)\}/g), ([, variable = '']) => variable.trim()),
    ...(message.replace(LITERAL, '').match(/[\w$.?]+/g) ?? []),
  ];
  return variables.length > 0 && variables.every(isIdentifier);
}
