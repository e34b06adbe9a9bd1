import type { Converter } from '../../layouts/conversions.js';
import { errorText } from '../../layouts/error-lines.js';
import type { Layout } from '../../record/layout.js';
import { quoted, reasonOf } from '../problems.js';
import type { Settings } from '../settings.js';
import { julLoggerName, julName } from './levels.js';
import { timeConversion } from './time-conversion.js';

const DEFAULT_FORMAT = '%1$tb %1$td, %1$tY %1$tl:%1$tM:%1$tS %1$Tp %2$s%n%4$s: %5$s%6$s%n';
const MAX_FORMAT_CHARS = 4000;
const TIME_ARGUMENT = 1;

/** Plain text, or java.util.Formatter's `%[index$][flags][width][.precision]conversion`. */
const PIECE =
  /[^%]+|%(?:(?<index>\d+)\$)?(?<flags>[-<]*)(?<width>[1-9]\d{0,3})?(?:\.(?<precision>\d+))?(?<conversion>[tT]?.?)/gs;

/** The arguments after the time, by their numbers. The source is the logger, as it is in Java when the caller is unknown. */
const TEXT_ARGUMENTS: Record<number, Converter> = {
  2: (event) => julLoggerName(event.logger),
  3: (event) => julLoggerName(event.logger),
  4: (event) => julName(event.level),
  5: (event) => event.message,
  6: (event) => (event.errorJson ? `\n${errorText(event)}` : ''),
};

interface Specifier {
  index?: string;
  flags?: string;
  width?: string;
  precision?: string;
  conversion?: string;
}

/** Gives the number of each specifier's argument: its own, the last one's for `<`, or the next. */
function argumentCounter(): (specifier: Specifier) => number {
  let last = 0;
  let lastInOrder = 0;
  return ({ index, flags }) => {
    if (flags?.includes('<')) return last;
    if (!index) lastInOrder++;
    last = index ? Number(index) : lastInOrder;
    return last;
  };
}

function converterOf(argument: number, [letter = '', field = '']: string): Converter | undefined {
  if (/s/i.test(letter)) return TEXT_ARGUMENTS[argument];
  const formatTime = /t/i.test(letter) && argument === TIME_ARGUMENT && timeConversion(field);
  return formatTime ? (event) => formatTime(event.time) : undefined;
}

/** Unlike log4j, Java cuts from the right. A capital conversion writes capitals. */
function fitted(convert: Converter, specifier: Specifier): Converter {
  const { flags = '', width = 0, precision = Infinity, conversion = '' } = specifier;
  const isUpperCase = /^[ST]/.test(conversion);
  const pad = flags.includes('-') ? 'padEnd' : 'padStart';
  return (event) => {
    const text = convert(event).slice(0, Number(precision));
    return (isUpperCase ? text.toUpperCase() : text)[pad](Number(width));
  };
}

function compileFormat(format: string): Layout {
  if (format.length > MAX_FORMAT_CHARS) {
    throw new Error(`it is longer than ${MAX_FORMAT_CHARS} characters`);
  }
  const argumentOf = argumentCounter();
  const converters = [...format.matchAll(PIECE)].map(({ 0: text, groups = {} }): Converter => {
    const { conversion } = groups;
    if (conversion === undefined) return () => text;
    if (conversion === 'n') return () => '\n';
    if (conversion === '%') return fitted(() => '%', groups);
    const convert = converterOf(argumentOf(groups), conversion);
    if (!convert) throw new Error(`${quoted(text)} is not understood`);
    return fitted(convert, groups);
  });
  return (event) => converters.map((convert) => convert(event)).join('');
}

/** java.util.logging's SimpleFormatter. As in Java, a bad format gives way to the default. */
export function simpleFormatter(settings: Settings): Layout {
  try {
    return compileFormat(settings.text('format') ?? DEFAULT_FORMAT);
  } catch (error) {
    settings.warn(`the default format is used in place of this one: ${reasonOf(error)}`, 'format');
    return compileFormat(DEFAULT_FORMAT);
  }
}
