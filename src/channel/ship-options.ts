import { checkOptions } from '../options/check-options.js';
import { invalid } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import { attempt } from '../platform/attempt.js';
import { MAX_TIMER_MS } from '../platform/background-timer.js';
import { isAddress, parseUrl } from '../platform/url.js';
import type { HeaderValues, ShipSpec } from '../protocol/shipping.js';
import type { LevelInput } from '../record/level.js';

/** Where and how a file is shipped. */
export interface ShipOptions {
  /** Where records are posted. A path is read against the page's URL. */
  url: string | URL;
  /** The longest that a record waits for others to share its request, in ms. The default is 2,000. */
  interval?: number;
  /** A JSON record a line, which is the default, or OpenTelemetry's OTLP/HTTP JSON. */
  format?: 'ndjson' | 'otlp';
  /** A function is asked before each request; `refresh` says that the last one got a 401 or 403. */
  headers?:
    HeaderValues | ((request: { refresh: boolean }) => HeaderValues | Promise<HeaderValues>);
  /** As for `fetch`. `'include'` sends cookies to another origin. */
  credentials?: 'omit' | 'same-origin' | 'include';
  /** With `false`, requests are never gzipped. */
  compress?: boolean;
  /** Only records from this level up are sent. The rest stay on the device. */
  level?: LevelInput;
  /** With `level` or `sample`: how many unsent records of its session go with each record that is sent. */
  context?: number;
  /** The share of sessions, 0 to 1, that ship in full. The others store all, and ship their errors. */
  sample?: number;
  /**
   * Lets the collector change this session's levels and roll this file. With `{ pull: true }` it
   * may also ask for the sessions that this file has stored.
   */
  orders?: boolean | { pull?: boolean };
}

const DEFAULT_INTERVAL_MS = 2000;
const MAX_CONTEXT = 1e9;

function baseUrl(): string {
  const { document, origin } = globalThis;
  if (/^http/.test(document?.baseURI)) return document.baseURI;
  // There is no origin under server rendering, where nothing is shipped either.
  return origin?.includes('://') ? origin : 'http://localhost';
}

function toAbsoluteUrl(url: ShipOptions['url']): string {
  const href = isAddress(url) && attempt(() => parseUrl(url, baseUrl()).href);
  return href && /^http/.test(href) ? href : invalid('ship.url', url, 'an http(s) URL or a path');
}

/** Checks the `ship` option and gives the part of it that the worker gets. */
export function toShipSpec(options: ShipOptions): ShipSpec {
  checkOptions('ship', options);
  const { interval = DEFAULT_INTERVAL_MS, format = 'ndjson', compress = true } = options;
  const { level, context, sample, credentials } = options;
  return {
    url: toAbsoluteUrl(options.url),
    intervalMs: Math.min(interval, MAX_TIMER_MS),
    format,
    compress,
    level: level === undefined ? level : toLevel(level, 'ship.level').value,
    context: context && Math.min(context, MAX_CONTEXT),
    sample,
    credentials,
  };
}
