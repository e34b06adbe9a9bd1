// Names a place in the code so that the name outlasts builds, and edits elsewhere in its file.
import { codeAt, scopesOf } from '../../reading/stacks/source-code.js';
import type { OriginalPlace } from '../../reading/stacks/source-map.js';
import type { Frame } from '../../reading/stacks/stack-frames.js';
import type { StackLine } from '../../reading/stacks/stack-lines.js';
import { stableFileName, stableName, stableToken } from './stable-text.js';

const MAX_CHAIN_LINES = 20;
const MAX_TWINS = 100;
const CONTINUATION = /^\s*\??\.[\w$]/;
/** What Firefox and V8 call a function that has no name, from the minified code around it. */
const GUESSED_NAME = /[<>]$|\..*\./;

/** Formatters change these, and the code stays the same. */
const withoutFormatting = (code: string): string => code.replace(/[\s;,'"]/g, '');

/** Browsers decorate a name: `async Cart.pay`, `Object.pay [as run]`, `async*pay`. */
function functionOf({ name }: Frame): string {
  if (GUESSED_NAME.test(name)) return '';
  const words = name.replace(/\[as .*|^(global|module) code$/, '').match(/[\w$]+/g);
  return stableName(words?.filter((word) => word !== 'async' && word !== 'Object').at(-1) ?? '');
}

/** A source's path without a loader's query, or the number of a build in a folder's name. */
function stableSource(source: string): string {
  const folders = source.replace(/\?.*/s, '').split('/');
  const file = folders.pop();
  return [...folders.map((folder) => folder.replace(/[\w-]+/g, stableToken)), file].join('/');
}

/**
 * The place's line, or all the lines of a chain of calls such as `items⏎.map(…)⏎.join()`, since
 * engines point at different links. `line` is the first of them.
 */
export function statementAt(place: OriginalPlace): { line: number; code: string } | undefined {
  const { sourceLines = [] } = place;
  const code = codeAt(place);
  if (code === undefined) return undefined;
  const continues = (line: number): boolean =>
    Math.abs(line - place.line) < MAX_CHAIN_LINES && CONTINUATION.test(sourceLines[line - 1] ?? '');
  let [first, last] = [place.line, place.line];
  while (first > 1 && continues(first)) first--;
  while (continues(last + 1)) last++;
  return { line: first, code: first < last ? sourceLines.slice(first - 1, last).join('') : code };
}

/** How many lines with the same text come before this one in its function. */
function twinsBefore(sourceLines: string[], line: number): number {
  const text = sourceLines[line - 1]?.trim();
  const scope = scopesOf(sourceLines, line).join();
  const earlier = sourceLines.slice(0, line - 1);
  const twins = earlier.flatMap((other, index) => (other.trim() === text ? index + 1 : []));
  return twins.slice(-MAX_TWINS).filter((twin) => scopesOf(sourceLines, twin).join() === scope)
    .length;
}

/** A frame's file and function. */
export function stableFunction({ frame, place }: StackLine): string[] {
  if (!frame) return [];
  if (!place) return [stableFileName(frame.url), functionOf(frame)];
  const scopes = place.sourceLines ? scopesOf(place.sourceLines, place.line) : [functionOf(frame)];
  return [stableSource(place.source), ...scopes];
}

/** The same, and where the map holds the source, the text of the line. Never its number. */
export function stablePlace(line: StackLine): string[] {
  const statement = line.place && statementAt(line.place);
  if (!statement) return stableFunction(line);
  const twins = twinsBefore(line.place?.sourceLines ?? [], statement.line);
  return [...stableFunction(line), withoutFormatting(statement.code), `${twins}`];
}
