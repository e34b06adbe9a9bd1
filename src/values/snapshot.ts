import { quote } from '../record/quote.js';
import { SIGN_OF_A_SHAPE } from './mask-by-shape.js';
import { MASK } from './mask.js';
import type { Label, Redactor } from './redactor.js';

/** One value on its way to JSON. */
export interface Snapshot {
  json: string;
  /** Something in it was redacted or left out unseen, so the console gets this and not the value. */
  masked: boolean;
  /** Something in it was past a limit. */
  cut: boolean;
  charsLeft: number;
  maxMembers: number;
  /** The objects that are being written, outermost first. */
  ancestors: unknown[];
  /** Getters are named, not run. */
  skipsGetters: boolean;
  redactor: Redactor;
}

/** Text gets this much room even in a snapshot that is full. */
const MIN_TEXT_CHARS = 500;
/** One character can take six in JSON: `\u0000`. */
const MAX_ESCAPE_CHARS = 6;
const ROOM_FOR_ESCAPES = 1.05;
const MAX_CACHED_LABELS = 2000;
const MAX_CACHED_KEY_CHARS = 80;
/** What JSON escapes, and the signs of a key inside text. One test for both keeps plain text fast. */
// eslint-disable-next-line no-control-regex -- JSON must escape the control characters
const NOT_PLAIN = /["%/:<=\\\0-\x1f\ud800-\udfff]/;
const MIN_SHAPE_CHARS = 9;

function isPlain(text: string): boolean {
  return !NOT_PLAIN.test(text) && (text.length < MIN_SHAPE_CHARS || !SIGN_OF_A_SHAPE.test(text));
}

/** Cuts text that is longer than `limit`, and says so at its end. */
export function shorten(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}[cut: ${text.length - limit} more]` : text;
}

/** Text as a JSON string, masked and cut to the room that is left. */
export function writeText(original: string, snapshot: Snapshot): string {
  const { redactor } = snapshot;
  const limit = Math.max(snapshot.charsLeft, MIN_TEXT_CHARS);
  if (redactor.sparesPlainText && original.length < limit && isPlain(original)) {
    return `"${original}"`;
  }

  // Masked before it is cut, so that a cut cannot leave half a secret unmatched.
  const masked = redactor.maskText(original);
  let text = shorten(masked, limit);
  let json = quote(text);
  if (json.length > limit * ROOM_FOR_ESCAPES) {
    text = shorten(masked, Math.floor(limit / MAX_ESCAPE_CHARS));
    json = quote(text);
  }
  if (masked !== original) snapshot.masked = true;
  if (text !== masked) snapshot.cut = true;
  return json;
}

/** What is written in place of a secret. */
export function writeMask(snapshot: Snapshot): string {
  snapshot.masked = true;
  return `"${MASK}"`;
}

/** Prepares a key, and keeps it for next time: an app logs the same few again and again. */
export function createLabel(key: string, snapshot: Snapshot): Label {
  const { labels, isSecret } = snapshot.redactor;
  const quoted = writeText(key, snapshot);
  // `join` gives a flat string, where `+` would give one that is pieced together at each use.
  const label = {
    first: ['{', quoted, ':'].join(''),
    later: [',', quoted, ':'].join(''),
    secret: isSecret(key),
  };
  const isUsual = key.length < MAX_CACHED_KEY_CHARS && quoted === `"${key}"`;
  if (isUsual && labels.size < MAX_CACHED_LABELS) labels.set(key, label);
  return label;
}

/** Whether the member at `index` is past a limit, which marks the snapshot as cut. */
export function isPastLimit(index: number, snapshot: Snapshot): boolean {
  const isPast = index >= snapshot.maxMembers || snapshot.charsLeft < 0;
  if (isPast) snapshot.cut = true;
  return isPast;
}
