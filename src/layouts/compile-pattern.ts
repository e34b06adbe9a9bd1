import type { Layout } from '../record/layout.js';
import type { Converter } from './conversions.js';
import { errorText } from './error-lines.js';
import { type Dialect, parsePattern, type Specifier } from './parse-pattern.js';
import type { OnProblem } from './timestamp.js';

export type { Dialect };

const LOCATION_WORDS = /^([CFlLM]|class|file|line|method)$/;

/** Like log4j, cuts from the left, and pads only what was not cut. */
function converterOf(specifier: Specifier, onProblem: OnProblem): Converter {
  const { conversion, options, leftAlign, minWidth, maxWidth } = specifier;
  const convert = conversion(options, onProblem);
  if (!minWidth && maxWidth === Infinity) return convert;
  return (event) => {
    const text = convert(event);
    if (text.length <= maxWidth) return leftAlign ? text.padEnd(minWidth) : text.padStart(minWidth);
    // Java writes a ? for the half of a character that a cut leaves.
    return text.slice(text.length - maxWidth).replace(/^[\udc00-\udfff]/, '?');
  };
}

/** Turns a conversion pattern into a layout. What is broken goes to `onProblem` and stays text. */
export function compilePattern(pattern: string, dialect: Dialect, onProblem: OnProblem): Layout {
  const parsed = parsePattern(pattern, dialect, onProblem);
  const words = parsed.flatMap((piece) => (typeof piece === 'string' ? [] : piece.word));
  const pieces = parsed.map((piece) =>
    typeof piece === 'string' ? piece : converterOf(piece, onProblem),
  );
  if (!words.includes('throwable')) pieces.push(errorText);

  const layout: Layout = (event) => {
    let line = '';
    for (const piece of pieces) line += typeof piece === 'string' ? piece : piece(event);
    return line;
  };
  layout.needsLocation = words.some((word) => LOCATION_WORDS.test(word));
  return layout;
}
