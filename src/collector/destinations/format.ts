import type { Layout } from '../../record/layout.js';
import { type Delivery, RefusedRecordError } from '../delivery/destination.js';
import { describe } from '../errors.js';

/** The layout's text, or with none the record's line of JSON. A layout that throws costs one record. */
export function format(layout: Layout | undefined, { event, line }: Delivery): string {
  try {
    return !layout || layout.wireFormat ? `${line}\n` : layout(event);
  } catch (error) {
    throw new RefusedRecordError(`the layout failed: ${describe(error)}`);
  }
}

/** The same without its last line ending, for destinations that frame records themselves. */
export const formatBare = (layout: Layout | undefined, delivery: Delivery): string =>
  format(layout, delivery).replace(/\r?\n$/, '');

/** A lone surrogate has no UTF-8, and PostgreSQL takes no NUL. Both become U+FFFD. */
export const storable = (text: string): string => text.replace(/[\0\p{Cs}]/gu, '\ufffd');

/** The same within JSON from `JSON.stringify`, which spells both as escapes. */
export const storableJson = (json: string): string =>
  json.replace(/\\(?:\\|(u0000|ud[89a-f]..))/g, (escape, unfit) => (unfit ? '\ufffd' : escape));

/** As much of the text as fits in that many bytes of UTF-8, cut between two characters. */
export function cutToBytes(text: string, maxBytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(maxBytes)).read);
}
