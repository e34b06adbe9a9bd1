// Takes out of an error's text what differs from one time, user or build to the next.

const MARK = '#';
const MAX_MINIFIED_NAME_CHARS = 3;
const MIN_ID_CHARS = 8;
const SCRIPT_FILE = /\.([cm]?js|css|wasm)\b/;
/** Nuxt names a script by its hash alone. */
const HASH_AS_NAME = /^(?=[\w-]*[A-Z])[\w-]{8}\.\w+$/;
const HEXADECIMAL = /^([a-f-]{6,}|[A-F-]{6,})$/;
const UNSPEAKABLE = /[b-df-hj-np-tv-xz]{5}/;
/** Runs of letters that English names lack. Other languages have them, so plain words may too. */
const ODD_LETTERS = /q[^ulA-Z]|j[^aeiousA-Z]|[^aeiou]z[^aeiouyA-Z]|[^aeiouny]x|v[^aeiouyrlsnA-Z]/;
const HUMP = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g;

/** Numbers that say which error it is. Split by this, a text has them at its odd places. */
const ERROR_CODE = new RegExp(
  `(${[
    // React's and Redux's `error #185`, Immer's `error nr: 4`, Vue's `#runtime-1`.
    /\b[Ee]rror (?:#|nr: |code:? )-?\d{1,6}\b|#(?:runtime|compiler)-\d+/,
    /\b(?:HTTP|[Ss]tatus(?: code| of)?|errno|(?:with|exit) code)[:= ]+-?\d{1,4}\b|\(code:? -?\d{1,6}\)/,
    /\b(?:NG|TS|E|ERR_?|PGRST)\d{3,5}\b|^\[?[A-Z]{2,6}-?\d{3,5}[:\]]/,
  ]
    .map(({ source }) => source)
    .join('|')})`,
);

/** A name with a number in it: `address1`, `sha256`, `toBase64String`. */
const NUMBERED_NAME = /^([A-Za-z][a-z][A-Za-z_]*)(\d+)([A-Z][a-z]{2,}[A-Za-z]*)?$/;
/** A part's number or a size in bits. Other numbers count things, as in `order17`. */
const NAMING_NUMBER = /^(\d|16|32|64|128|256|384|512)$/;
const COUNTED_THING = /(user|item|order|row|id|key|session|product|account|customer|sku)_?$/i;

/** Whether a programmer may have written it, as with `getUserByID` and `HTTPError`. */
function isCamelCase(word: string): boolean {
  const humps = word.match(HUMP) ?? [];
  const syllables = humps.filter((hump) => /[a-z]/.test(hump));
  return (
    humps.every((hump) => hump.length > 1) &&
    humps.length - syllables.length <= 1 &&
    syllables.every((hump) => /[aeiouy]/i.test(hump)) &&
    syllables.some((hump) => hump.length > 3)
  );
}

/** A hash or a random id that happens to have no digit is known by its letters. */
function looksRandom(letters: string): boolean {
  if (HEXADECIMAL.test(letters)) return true;
  if (letters.length < MIN_ID_CHARS) return false;
  const capitals = letters.replace(/[^A-Z]/g, '').length;
  const isMixed = /[a-z]/.test(letters) && capitals >= letters.length / 4;
  return UNSPEAKABLE.test(letters) || (isMixed && !isCamelCase(letters));
}

/** A run of letters and digits, or a mark in place of a number, a hash or an id. */
export function stableToken(token: string): string {
  if (!/\d/.test(token)) return looksRandom(token) ? MARK : token;
  const [, stem = '', number = '', ending = ''] = NUMBERED_NAME.exec(token) ?? [];
  const isHexadecimal = /^[\da-f]+$/i.test(token);
  const isSpeakable = !/[^aeiouy_]{4}/i.test(stem) && !ODD_LETTERS.test(stem);
  const isWord = stem.length <= 3 || (isCamelCase(stem) && isSpeakable);
  if (!stem || isHexadecimal || !isWord) return MARK;
  if (NAMING_NUMBER.test(number) && !COUNTED_THING.test(stem)) return token;
  return stem.length > 3 || COUNTED_THING.test(stem) ? `${stem}${MARK}${ending}` : MARK;
}

const isVariable = (word: string): boolean => /\d/.test(word) || looksRandom(word);

/** A function's or a class's name, or nothing for one that a minifier made up. */
export const stableName = (name: string): string =>
  name.length > MAX_MINIFIED_NAME_CHARS ? name : '';

/** `cart/index` for `https://cdn.example/v7/cart/index-B7x_k2Qd.js?v=3`, in every build. */
export function stableFileName(url: string): string {
  const [file = '', folder = ''] = pathOf(url)
    .replace(/[[\]]|%5B|%5D/gi, '')
    .split('/')
    .reverse();
  // Bundlers put the hash after the name, and it may hold hyphens of its own.
  const [stem = ''] = /^[^.~-]*/.exec(file.replace(/_[\da-f]{6,}/g, '')) ?? [];
  const isNamedFolder = /^[a-z-]+$/.test(folder) && !isVariable(folder);
  const isNamedFile = !HASH_AS_NAME.test(file) && stableToken(stem) === stem;
  return `${isNamedFolder ? folder : ''}/${isNamedFile ? stem : ''}`;
}

function pathOf(url: string): string {
  return url.replace(/[?#].*/s, '').replace(/^(\w+:)?\/\/[^/]*/, '');
}

function isRouteName(segment: string): boolean {
  if (/^v\d+(\.\d+)?$/.test(segment)) return true;
  const isName = (word: string): boolean =>
    stableToken(word) === word &&
    (word.length < MIN_ID_CHARS || !(/\d/.test(word) || ODD_LETTERS.test(word)));
  return !/[%@[]/.test(segment) && segment.split(/[\W_]/).every(isName);
}

/** `/api/v2/orders/:id` for `https://shop.example/api/v2/orders/17?full=1`, on any host. */
export function routeOf(url: string): string {
  const segments = pathOf(url).split('/').filter(Boolean);
  return `/${segments.map((segment) => (isRouteName(segment) ? segment : ':id')).join('/')}`;
}

function stableWord(word: string): string {
  if (/\w@\w/.test(word)) return MARK;
  if (SCRIPT_FILE.test(word)) return stableFileName(word);
  // Only ASCII runs, since in Chinese or Japanese no space sets a number apart from the words.
  return word.replace(/\?[\w[\]%]+=.*/, '').replace(/[\w-]+/g, stableToken);
}

/** `order # failed` for `order 17 failed`. Error codes and names such as `sha256` stay. */
export function stableMessage(message: string): string {
  const parts = message.split(ERROR_CODE);
  const words = parts.map((part, n) => (n % 2 ? part : part.replace(/[^\s"'()]+/g, stableWord)));
  // A list of numbers gets one mark, however long it is.
  return words.join('').replace(/#(?:[.,:/+ ]+#)+/g, MARK);
}
