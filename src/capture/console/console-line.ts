import { isError } from '../../values/is-error.js';
import { maskArgument } from '../../values/mask-argument.js';
import type { Redactor } from '../../values/redactor.js';
import { serialise, shorten } from '../../values/serialise.js';

/** An object is whole in the record's data, so the message needs only its beginning. */
const MAX_PREVIEW_CHARS = 200;

/** The arguments of a log call. */
interface Line {
  message: string;
  data: unknown;
  error: Error | undefined;
}

const isObject = (value: unknown): value is object => Object(value) === value;

function textOf(value: unknown, redactor: Redactor): string {
  if (!isObject(value)) return String(value);
  if (isError(value)) return `${value.name}: ${value.message}`;
  return shorten(serialise(value, redactor).json, MAX_PREVIEW_CHARS);
}

/** Fills in the specifiers of the Console Standard, and takes what it uses out of `rest`. */
function format(template: string, rest: unknown[], redactor: Redactor): string {
  return template.replace(/%[%sdifoOc]/g, (specifier) => {
    if (specifier === '%%') return '%';
    if (!rest.length) return specifier;
    const text = textOf(rest.shift(), redactor);
    if (specifier === '%c') return '';
    if (specifier === '%f') return `${parseFloat(text)}`;
    return /[di]/.test(specifier) ? `${parseInt(text)}` : text;
  });
}

/** The arguments of a console call as those of a log call. Objects stay data, to be masked by key. */
export function consoleLine(given: unknown[], redactor: Redactor): Line {
  const args = given.map((value, index) => maskArgument(given[index - 1], value, redactor));
  const error = args.find(isError);
  const objects = args.filter((value) => isObject(value) && value !== error);

  const [first, ...rest] = args;
  const isTemplate = typeof first === 'string' && rest.length > 0;
  const words = isTemplate ? [format(first, rest, redactor), ...rest] : args;
  const readable = words.filter((word) => !isObject(word) || isError(word));
  const message = (readable.length ? readable : words).map((word) => textOf(word, redactor));
  return { message: message.join(' '), data: objects.length > 1 ? objects : objects[0], error };
}
