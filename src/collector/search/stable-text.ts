// Takes out of an error's text what differs from one time, user or build to the next.
import { parseFrame } from '../../reading/stacks/stack-frames.js';

const MARK = '#';
const MAX_MINIFIED_NAME_CHARS = 3;
const MIN_ID_CHARS = 8;
const SCRIPT_FILE = /\.([cm]?js|css|wasm)\b/;
/** Nuxt names a script by its hash alone. */
const HASH_AS_NAME = /^(?=[\w-]*[A-Z])[\w-]{8}\.\w+$/;
const HEXADECIMAL = /^([a-f-]{6,}|[A-F-]{6,})$/;
const UNSPEAKABLE = /[b-df-hj-np-tv-xz]{5}/;
const HUMP = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g;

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

/** A number, a hash or a random id. One that happens to have no digit is known by its letters. */
function isVariable(word: string): boolean {
  if (/\d/.test(word) || HEXADECIMAL.test(word)) return true;
  if (word.length < MIN_ID_CHARS) return false;
  const capitals = word.replace(/[^A-Z]/g, '').length;
  const isMixed = /[a-z]/.test(word) && capitals >= word.length / 4;
  return UNSPEAKABLE.test(word) || (isMixed && !isCamelCase(word));
}

/** `cart/index` for `https://cdn.example/v7/cart/index-B7x_k2Qd.js?v=3`, in every build. */
function stableFileName(url: string): string {
  const [file = '', folder = ''] = url
    .replace(/[?#].*/s, '')
    .replace(/^\w+:\/\/[^/]*/, '')
    .replace(/[[\]]|%5B|%5D/gi, '')
    .split('/')
    .reverse();
  // Bundlers put the hash after the name, and it may hold hyphens of its own.
  const [stem = ''] = /^[^.~-]*/.exec(file.replace(/_[\da-f]{6,}/g, '')) ?? [];
  const isNamedFolder = /^[a-z-]+$/.test(folder) && !isVariable(folder);
  const isNamedFile = !HASH_AS_NAME.test(file) && !isVariable(stem);
  return `${isNamedFolder ? folder : ''}/${isNamedFile ? stem : ''}`;
}

function stableWord(word: string): string {
  if (/\w@\w/.test(word)) return MARK;
  if (SCRIPT_FILE.test(word)) return stableFileName(word);
  // Only ASCII runs, since in Chinese or Japanese no space sets a number apart from the words.
  return word.replace(/\?\w+=.*/, '').replace(/[\w-]+/g, (run) => (isVariable(run) ? MARK : run));
}

/** `order # failed` for `order 17 failed`. */
export function stableMessage(message: string): string {
  const words = message.replace(/[^\s"'()]+/g, stableWord);
  const oneMarkForEachList = words.replace(/#(?:[.,:/+ ]+#)+/g, MARK);
  // A minifier names variables anew in each build: "t is not a function", "e.pay is undefined".
  return oneMarkForEachList.replace(/(?<![\w$])[a-z_$]{1,2}(?=\.\w| is )/gi, MARK);
}

/** A frame's file and function. Lines and columns move with every build, so they are left out. */
export function stablePlace(frameText = ''): string {
  const frame = parseFrame(frameText);
  if (!frame) return '';
  // Browsers decorate a name: `async Cart.pay`, `Object.pay [as run]`, `async*pay/<`.
  const words = frame.name.replace(/\[as .*|<anonymous>/, '').match(/[\w$]+/g);
  const name = words?.filter((word) => word !== 'async' && word !== 'Object').at(-1) ?? '';
  return `${stableFileName(frame.url)} ${name.length > MAX_MINIFIED_NAME_CHARS ? name : ''}`;
}
