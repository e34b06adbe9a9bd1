import type { HeaderSource } from '../channel/kept-reports/upload-report.js';
import { plainHeaders } from '../channel/plain-headers.js';
import { invalid } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { isAddress, parseUrl } from '../platform/url.js';

const CREDENTIALS = [undefined, 'omit', 'same-origin', 'include'];

export function checkUrl(option: string, url: unknown): void {
  if (!isAddress(url)) invalid(option, url, 'an http(s) URL or a path');
}

export function checkHeaders(headers: HeadersInit | undefined): void {
  // Only the type is quoted, since the value may hold a token.
  if (!attempt(() => plainHeaders(headers))) {
    invalid('headers', typeof headers, 'an object of valid headers');
  }
}

export function checkCredentials(credentials: string | undefined): void {
  if (!CREDENTIALS.includes(credentials)) {
    invalid('credentials', credentials, '"omit", "same-origin" or "include"');
  }
}

/** Checks where reports go and with which headers, and gives the URL as an absolute one. */
export function checkDestination(url: string | URL, headers: HeaderSource): string {
  checkUrl('url', url);
  if (typeof headers !== 'function') checkHeaders(headers);
  const absolute = attempt(() => parseUrl(url, document.baseURI).href) ?? '';
  return /^https?:/.test(absolute) ? absolute : invalid('url', url, 'an http(s) URL or a path');
}
