import { codeAt } from './source-code.js';
import type { StackLine } from './stack-lines.js';

/** Where in the app's source an error happened, as plain JSON. Lines and columns count from 1. */
export interface Place {
  /** Such as `src/cart.ts`. */
  source: string;
  line: number;
  column: number;
  function?: string;
  /** The line's text, if the map holds the source. */
  code?: string;
}

/** The place of a frame that a map has resolved. */
export function placeOf({ place, name }: StackLine): Place | undefined {
  if (!place) return undefined;
  const { source, line, column } = place;
  return { source, line, column, function: name || undefined, code: codeAt(place) };
}
