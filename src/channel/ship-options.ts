import { checkCount, checkKeys, checkType, invalid } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import { attempt } from '../platform/attempt.js';
import type { ShipSpec } from '../protocol/messages.js';
import type { LevelInput } from '../record/level.js';

type HeaderValues = Record<string, string>;

/** Where and how a file is shipped. */
export interface ShipOptions {
  url: string | URL;
  /** The longest that a record waits for others to share its request, in ms. The default is 2,000. */
  interval?: number;
  format?: 'ndjson' | 'otlp';
  /** A function is asked before each request; `refresh` says that the last one got a 401 or 403. */
  headers?:
    HeaderValues | ((request: { refresh: boolean }) => HeaderValues | Promise<HeaderValues>);
  /** With `false`, requests are never gzipped. */
  compress?: boolean;
  /** Only records from this level up are sent. The rest stay on the device. */
  level?: LevelInput;
  /** With `level`: how many earlier records of its session go with each record that is sent. */
  context?: number;
  /** Lets the collector's answers change this session's levels and roll this file. */
  orders?: boolean;
}

const DEFAULT_INTERVAL_MS = 2000;

/** Checks the `ship` option and gives the part of it that the worker gets. */
export function toShipSpec(options: ShipOptions): ShipSpec {
  checkKeys('ship', options, 'url interval format headers compress level context orders');
  const { url, interval = DEFAULT_INTERVAL_MS, format = 'ndjson', compress = true } = options;
  const { headers, level, context } = options;
  // There is no base under server rendering, where nothing is shipped either.
  const base = [globalThis.document?.baseURI, globalThis.origin, 'http://localhost'].find((base) =>
    /^http/.test(base),
  );
  const href =
    (typeof url === 'string' || url instanceof URL) &&
    url &&
    attempt(() => new URL(url, base).href);
  if (!href || !/^http/.test(href)) invalid('ship.url', url, 'an http(s) URL or a path');
  if (format !== 'ndjson' && format !== 'otlp')
    invalid('ship.format', format, '"ndjson" or "otlp"');
  if (typeof headers !== 'function' && !attempt(() => new Headers(headers))) {
    invalid('ship.headers', typeof headers, 'an object of valid headers or a function');
  }
  checkCount('ship.interval', interval);
  checkCount('ship.context', context);
  checkType('ship.compress', compress, 'boolean');
  checkType('ship.orders', options.orders, 'boolean');
  return {
    url: href,
    // Timers overflow past 2³¹ ms.
    intervalMs: Math.min(interval, 2e9),
    format,
    compress,
    level: level === undefined ? level : toLevel(level, 'ship.level').value,
    context: context && Math.min(context, 1e9),
  };
}
