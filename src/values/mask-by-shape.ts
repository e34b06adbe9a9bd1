// Secrets that have no key, and are known by their look or by their place in a URL.
import { isEvidence, MASK, withoutTrailer } from './mask.js';

/** Text without this, and without a slash, has none of the shapes. */
export const SIGN_OF_A_SHAPE = /eyJ|earer |\d{4}[\s+-]?\d{4}|k_live_|sk-|gh._|xox|KEY-/;

const USER_INFO = /(:\\?\/\\?\/|^\/\/)[^\s"/?#\\]+@/g;
/** The rest of a path such as `/reset/…`, which a link in a mail leads to. */
const ONE_TIME_LINK =
  /([/_-](?:reset|password|verify|verification|confirm|activat(?:e|ion)|invit(?:es?|ations?)|magic|unsubscribe|recovery?|token)(?:[A-Z_-][A-Za-z_-]{0,20})?)(\/[^\s"?#;]+)/g;
/** A step of a path that is no word and no file name. */
const RANDOM_STEP = /^(?=.*(\d|[A-Z]{2}|[a-z]{16}))([^.@]{6,}$|.{48})/;
/** Not the word in a sentence, nor the challenge `Bearer realm="…"`. */
const BEARER =
  /(\b[Bb]earer +)(?!(?:[Tt]okens?|auth[a-z]*|scheme|header)\b(?![.-]\w)|\w+=\\*")([\w~+/=.|-]+)/g;
/** Base64 of JSON. With dots in it, it is a JSON Web Token. */
const BASE64_JSON = /eyJ[\w.-]{12,}/g;
/** The keys of Stripe, OpenAI, GitHub and Slack, and the body of a private key in PEM. */
const KNOWN_KEY =
  /\b(?:[rs]k_live_|gh[oprsu]_|xox[abp]-|sk-(?=[\w-]{32}))[\w-]{16,}|(BEGIN[A-Z ]{1,12}PRIVATE KEY-{5})[^"-]+/g;
/** As the large networks number their cards. A fraction is matched only to pass over it. */
const CARD_NUMBER =
  /\.\d+|\b(?:(?:[3-6]\d|2[2-7])\d\d([\s+-]?)\d{4}\1\d{4}\1\d{4}(?:\d{3})?|3\d{3}([\s+-]?)\d{6}\2\d{4,5})\b/g;

/** The Luhn check, which nine in ten other numbers fail. */
function hasCheckDigit(number: string): boolean {
  const digits = [...number.replace(/\D/g, '')].reverse().map(Number);
  const weighted = digits.map((digit, index) => (index % 2 ? (2 * digit) % 9 || digit : digit));
  return weighted.reduce((sum, digit) => sum + digit) % 10 === 0;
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
    text = text
      .replace(USER_INFO, `$1${MASK}@`)
      .replace(ONE_TIME_LINK, (_, start: string, rest: string) => start + maskPath(rest));
  }
  if (!SIGN_OF_A_SHAPE.test(text)) return text;
  const maskToken = (_: string, scheme: string, token: string): string =>
    scheme + maskIf(token, (value) => !isEvidence('', value));
  return text
    .replace(BEARER, maskToken)
    .replace(BASE64_JSON, (word) => maskIf(word, (value) => value.includes('.')))
    .replace(KNOWN_KEY, `$1${MASK}`)
    .replace(CARD_NUMBER, (number) => (number[0] !== '.' && hasCheckDigit(number) ? MASK : number));
}
