import { defaultSpool, redactorOf } from '../loggers/spool.js';
import { attempt } from '../platform/attempt.js';
import { MASK } from '../values/redactor.js';
import { serialise, shorten } from '../values/serialise.js';

/** Names that are too common to be secret in data, but carry a credential in a URL. */
const SECRET_PARAMETER = /^(code|key|auth|otp|ticket|sid|sig|\w*sess(ion)?_?(id)?)$|signature$/i;
const USER_INFO = /(:\/\/|^\/\/)[^/?#\\]*@/;
const PARAMETER = /([?#&;])([^?#&;=]+)=([^#&]*)/g;
/** What follows a URL in a stack frame or a sentence. */
const TRAILER = /(:\d{1,9}:\d{1,9})?[)"'.,]{0,3}$/;
/** A URL in a parameter of a URL in a parameter, and so on. */
const MAX_NESTING = 4;
const MAX_DATA_URL_CHARS = 64;

const decode = (text: string): string => attempt(() => decodeURIComponent(text)) ?? unescape(text);

function maskParts(url: string, nesting: number): string {
  const { isSecret } = redactorOf(defaultSpool());
  // With `redact: false` not even this is a secret.
  if (!isSecret('password')) return url;
  return url
    .replace(USER_INFO, `$1${MASK}@`)
    .replace(PARAMETER, (whole, separator: string, key: string, value: string) => {
      const start = `${separator}${key}=`;
      // Forms name nested fields as in `user[token]`.
      const names = [decode(key), ...decode(key).split(/[[\].]/)];
      const secret = names.some((name) => isSecret(name) || SECRET_PARAMETER.test(name));
      if (secret || nesting >= MAX_NESTING) return start + MASK;
      const inner = decode(value);
      const masked = maskParts(redactorOf(defaultSpool()).maskText(inner), nesting + 1);
      if (masked === inner) return whole;
      return start + (inner === value ? masked : encodeURIComponent(masked));
    });
}

/** The URL with its user info and its secret query and fragment parameters masked. */
export function maskUrl(url: string): string {
  // A data URL is a body.
  if (/^data:/i.test(url)) return shorten(url.replace(/,[^]*/, ',…'), MAX_DATA_URL_CHARS);
  return maskParts(url, 0);
}

/** The same for each URL in a message or a stack. Lines and columns stay. */
export function maskUrlsInText(text: string): string {
  return text.replace(/\S+/g, (word) => {
    if (!/[?#@;]/.test(word)) return word;
    const end = word.search(TRAILER);
    return maskParts(word.slice(0, end), 0) + word.slice(end);
  });
}

/** The value itself, or if a secret URL is anywhere in it, a masked copy. */
export function maskUrlsInValue(value: unknown): unknown {
  let changed = false;
  const copy: unknown = JSON.parse(
    serialise(value, redactorOf(defaultSpool())).json,
    (_, item: unknown) => {
      const masked = typeof item === 'string' ? maskUrlsInText(item) : item;
      changed ||= masked !== item;
      return masked;
    },
  );
  return changed ? copy : value;
}

/** A URL of the page's own origin without that origin, for a message. */
export function shortUrl(url: string): string {
  return url.startsWith(`${origin}/`) ? url.slice(origin.length) : url;
}
