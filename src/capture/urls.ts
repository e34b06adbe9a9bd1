// URLs as the captures log them. The app didn't choose to log these, and their parameters often hold
// what the user typed, so they are masked further than other text.
import { redactorOf, type Spool } from '../loggers/spool.js';
import { attempt } from '../platform/attempt.js';
import { parseUrl } from '../platform/url.js';
import { decode } from '../values/mask-by-key.js';
import { MASK, withoutTrailer } from '../values/mask.js';
import { serialiseError } from '../values/serialise-error.js';
import { shorten } from '../values/serialise.js';

const MAX_DATA_URL_CHARS = 64;
/** In a query or a fragment: a separator, a name, and perhaps a value. */
const PARAMETER = /([#&/;?])([^#&/;=?]*)(?:=([^#&]*))?/g;
const HARMLESS_VALUE = /^(-?\d{0,3}|1000|true|false|null|undefined|NaN)$/;
/** What stands alone after `?` or `#`, and is no name of a flag or an anchor. */
const BARE_VALUE = /[%+@]|\w{20}/;
/** As a step of a path. Unlike `/@ann`, `/react@18.3.1` or `/logo@2x.png`. */
const MAIL_ADDRESS = /([^/]\/)[\w%+.-]{1,64}(?:@|%40)(?!\dx?\.)[\w.-]{1,99}\.[a-z]{2,}/gi;
/** An absolute URL or path from its first slash on, or the query of a relative one. */
const URL_IN_TEXT = /(?:(?:^|[\s"'(:])\/|\?[\w%[\]]+=)[^\s"\\]*/g;
/** A script's query is its version, by which its source map is found. */
const SCRIPT = /^[^#?]*\.([cm]?[jt]sx?|vue|svelte)\?/;

/** The URL as the browser will read it, or as it is if the browser will refuse it. */
export function absoluteUrl(url: string): string {
  return attempt(() => parseUrl(url, globalThis.document?.baseURI ?? location.href).href) ?? url;
}

/** A URL of the page's own origin without that origin, for a message. */
export function shortUrl(url: string): string {
  const { origin } = location;
  return url.startsWith(`${origin}/`) ? url.slice(origin.length) : url;
}

/**
 * Keeps the parameters' names, small numbers, booleans, and what `redact.allow` names. A path loses
 * its mail addresses, unless that names `@`.
 */
export function maskUrl(spool: Spool, url: string): string {
  // The content of a `data:` URL is a body.
  if (/^data:/i.test(url)) return shorten(url.replace(/,[^]*/, ',…'), MAX_DATA_URL_CHARS);

  function maskParameter(whole: string, separator: string, name: string, value?: string): string {
    if (redactorOf(spool).isAllowed(decode(name))) return whole;
    if (value !== undefined)
      return HARMLESS_VALUE.test(value) ? whole : `${separator}${name}=${MASK}`;
    return separator !== '/' && BARE_VALUE.test(name) ? separator + MASK : whole;
  }
  const masked = url.replace(/[#;?][^]*/, (rest) => rest.replace(PARAMETER, maskParameter));
  const hasAddress = /@|%40/.test(masked) && !redactorOf(spool).isAllowed('@');
  return hasAddress ? masked.replace(MAIL_ADDRESS, `$1${MASK}`) : masked;
}

/** `maskUrl` for the place of a frame, which is a script or else the page with the script in it. */
export function maskScriptUrl(spool: Spool, url: string): string {
  return SCRIPT.test(url) ? url : maskUrl(spool, url);
}

/** `maskUrl` for each URL in a message, a stack or their JSON. */
export function maskUrlsIn(spool: Spool, text: string): string {
  return text.replace(URL_IN_TEXT, (word) => {
    const url = withoutTrailer(word);
    return maskScriptUrl(spool, url) + word.slice(url.length);
  });
}

/** What was thrown, or a copy if it has a URL to mask. One that is logged later is always a copy. */
export function maskThrown(spool: Spool, thrown: unknown, isForLater?: boolean): unknown {
  if (thrown == null) return undefined;
  const { json } = serialiseError(thrown, redactorOf(spool));
  const masked = maskUrlsIn(spool, json);
  return isForLater || masked !== json ? JSON.parse(masked) : thrown;
}
