// URLs as the captures log them. Their secrets are masked later, as in any text that is logged.
import { attempt } from '../platform/attempt.js';
import { parseUrl } from '../platform/url.js';
import { shorten } from '../values/serialise.js';

const MAX_DATA_URL_CHARS = 64;

/** The URL as the browser will read it, or as it is if the browser will refuse it. */
export function absoluteUrl(url: string): string {
  return attempt(() => parseUrl(url, globalThis.document?.baseURI ?? location.href).href) ?? url;
}

/** A `data:` URL without its content, which is a body. Any other URL is given back. */
export function withoutContent(url: string): string {
  return /^data:/i.test(url) ? shorten(url.replace(/,[^]*/, ',…'), MAX_DATA_URL_CHARS) : url;
}

/** A URL of the page's own origin without that origin, for a message. */
export function shortUrl(url: string): string {
  const { origin } = location;
  return url.startsWith(`${origin}/`) ? url.slice(origin.length) : url;
}
