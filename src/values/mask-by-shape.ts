// Secrets that have no key, and are known by their look or by their place in a URL.
import { isEvidence, RANDOM_WORD } from './evidence.js';
import { MASK, withoutTrailer } from './mask.js';

/** Text without this, and without a slash, has none of the shapes. */
export const SIGN_OF_A_SHAPE =
  /eyJ|earer |oken |ssword |ecret |\d{4}[\s+.-]?\d{4}|k_live_|sk-|gh._|xox|KEY-/;

const USER_INFO = /(:\\?\/\\?\/|^\/\/)[^\s"/?#\\]+@/g;
/** The rest of a path such as `/reset/…`, which a link in a mail leads to. */
const ONE_TIME_LINK =
  /([/_-](?:reset|password|verify|verification|confirm|activat(?:e|ion)|invit(?:es?|ations?)|magic|unsubscribe|recovery?|token)(?:[A-Z_-][A-Za-z_-]{0,20})?)(\/[^\s"?#;]+)/g;
/** A step of a path that is no word and no file name. */
const RANDOM_STEP = /^(?=.*(\d|[A-Z].?[A-Z]|[a-z]{16}))([^.@]{6,}$|.{48})/;
/** Not the word in a sentence, nor the challenge `Bearer realm="…"`. */
const BEARER =
  /(\b[Bb]earer +)(?!(?:[Tt]okens?|auth[a-z]*|scheme|header)\b(?![.-]\w)|\w+=\\*")([\w~+/=.|-]+)/g;
/** A key with no colon, in a sentence or a command line: "using token a1b2c3", `--password abc`. */
const AFTER_A_NAME =
  /(--(?:token|password|secret) (?!-)|(?:[Tt]oken|[Pp]assword|[Ss]ecret)(?: is)? (?=[\w-]*\d))([^\s"',]+)/g;
/** Base64 of JSON. With dots in it, it is a JSON Web Token. */
const BASE64_JSON = /eyJ[\w.-]{12,}/g;
/** The keys of Stripe, OpenAI, GitHub and Slack, and the body of a private key in PEM. */
const KNOWN_KEY =
  /\b(?:[rs]k_live_|gh[oprsu]_|xox[abp]-|sk-(?=[\w-]{32}))[\w-]{16,}|(BEGIN[A-Z ]{1,12}PRIVATE KEY-{5})[^"-]+/g;
/** As the large networks number their cards. A fraction is matched only to pass over it. */
const CARD_NUMBER =
  /\d\.\d+|\b(?:(?:[3-6]\d|2[2-7])\d\d([\s+.-]?)\d{4}\1\d{4}\1\d{4}(?:\d{3})?|3\d{3}([\s+-]?)\d{6}\2\d{4,5}|4\d{12})\b/g;

/** Whether the digits sum to a multiple of ten, when every second one from the right is weighed. */
function hasCheckDigit(number: string, weigh: (digit: number) => number): boolean {
  const digits = [...number.replace(/\D/g, '')].reverse().map(Number);
  return digits.reduce((sum, digit, index) => sum + (index % 2 ? weigh(digit) : digit)) % 10 === 0;
}

/** By the Luhn check, which nine in ten other numbers fail. */
function isCard(number: string): boolean {
  const isBarcode = number.length === 13 && hasCheckDigit(number, (digit) => 3 * digit);
  const passesLuhn = hasCheckDigit(number, (digit) => (2 * digit) % 9 || digit);
  return number[1] !== '.' && passesLuhn && !isBarcode;
}

/** Masks the word if `isSecret` says so of it, and keeps the punctuation after it. */
function maskIf(word: string, isSecret: (value: string) => boolean): string {
  const value = withoutTrailer(word);
  return isSecret(value) ? MASK + word.slice(value.length) : word;
}

function maskPath(path: string): string {
  return path.replace(/[^/]+/g, (step) =>
    maskIf(step, (value) => RANDOM_STEP.test(value) && !isEvidence('', value)),
  );
}

export function maskByShape(original: string): string {
  let text = original;
  if (text.includes('/')) {
    if (text.includes('@')) text = text.replace(USER_INFO, `$1${MASK}@`);
    text = text.replace(ONE_TIME_LINK, (_, start: string, rest: string) => start + maskPath(rest));
  }
  if (!SIGN_OF_A_SHAPE.test(text)) return text;
  const maskToken = (_: string, scheme: string, token: string): string =>
    scheme + maskIf(token, (value) => !isEvidence('', value));
  const maskNamed = (_: string, name: string, word: string): string =>
    name + maskIf(word, (value) => (name[0] === '-' && !!value) || RANDOM_WORD.test(value));
  return text
    .replace(BEARER, maskToken)
    .replace(AFTER_A_NAME, maskNamed)
    .replace(BASE64_JSON, (word) => maskIf(word, (value) => value.includes('.')))
    .replace(KNOWN_KEY, `$1${MASK}`)
    .replace(CARD_NUMBER, (number) => (isCard(number) ? MASK : number));
}
