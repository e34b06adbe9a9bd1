import { defaultSpool, redactorOf } from '../loggers/spool.js';
import { isError, serialise, shorten } from '../values/serialise.js';
import { maskUrlsInText, maskUrlsInValue } from './mask-url.js';

/** An object is whole in the record's data, so the message needs only its beginning. */
const MAX_PREVIEW_CHARS = 200;

const isObject = (value: unknown): value is object => Object(value) === value;

function textOf(value: unknown): string {
  if (!isObject(value)) return String(value);
  if (isError(value)) return `${value.name}: ${value.message}`;
  return shorten(serialise(value, redactorOf(defaultSpool())).json, MAX_PREVIEW_CHARS);
}

/** Fills in the specifiers of the Console Standard, and takes what it uses out of `rest`. */
function format(template: string, rest: unknown[]): string {
  return template.replace(/%[%sdifoOc]/g, (specifier) => {
    if (specifier === '%%') return '%';
    if (!rest.length) return specifier;
    const value = rest.shift();
    if (specifier === '%c') return '';
    if (!/[dif]/.test(specifier)) return textOf(value);
    return `${(specifier === '%f' ? parseFloat : parseInt)(textOf(value))}`;
  });
}

/** The arguments of a console call as those of a log call. Objects stay data, to be redacted by key. */
export function consoleLine(args: unknown[]): [message: string, data: unknown, error: unknown] {
  const objects = args.filter(isObject).map((object) => [object, maskUrlsInValue(object)] as const);
  const error = objects.find(([object]) => isError(object));
  const data = objects.filter((object) => object !== error).map(([, masked]) => masked);

  const [first, ...rest] = args;
  const isTemplate = typeof first === 'string' && rest.length > 0;
  const words = isTemplate ? [format(first, rest), ...rest] : args;
  const shown = words.filter((word) => !isObject(word) || isError(word));
  const message = (shown.length ? shown : words).map(textOf).join(' ');
  return [maskUrlsInText(message), data.length > 1 ? data : data[0], error?.[1]];
}
