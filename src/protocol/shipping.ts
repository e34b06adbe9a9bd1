// What the page, the worker and the server say to one another about shipping.
import { ERROR, INFO } from '../record/level.js';
import type { Source } from '../record/source.js';

/** A request's headers, by name. */
export type HeaderValues = Record<string, string>;

/** Where and what a log ships. Headers are not here: they may be secret, and this is stored. */
export interface ShipSpec {
  /** Absolute. */
  url: string;
  intervalMs: number;
  format: 'ndjson' | 'otlp';
  compress: boolean;
  /** The value of the lowest level that is sent. */
  level?: number;
  /** How many records of its session go with each record that is sent. */
  context?: number;
  /** The share of sessions that ship in full. The others ship their errors. */
  sample?: number;
  credentials?: 'omit' | 'same-origin' | 'include';
}

/** What the user allows: storing and shipping, storing on the device only, or neither. */
export type Consent = 'ship' | 'store' | 'none';

/** The page and the store each keep the last choice they know of, and the later one holds. */
export interface ConsentChoice {
  consent: Consent;
  time: number;
}

/** What a collector may ask of a page that has opted in. */
export type Order =
  | { type: 'level'; session: string; logger: string; level: string | null }
  | { type: 'roll'; session: string }
  | PullOrder;

/** Asks for one stored session, or for those that have a record with all of these MDC values. */
export interface PullOrder {
  type: 'pull';
  id: string;
  session?: string;
  mdc?: Record<string, string>;
}

/**
 * A page asks for orders by a POST to its `ship.url` with this query parameter. Its first request
 * has no body, which to any other server is an empty batch.
 */
export const ORDERS_PARAMETER = 'orders';

/** The body of the later requests, once an answer has said `takesQuestions`. */
export interface OrdersQuestion {
  session: string;
  /** The current one, redacted. */
  mdc?: Record<string, unknown>;
  /** From a page that allows pulls: the sessions that the device holds, newest first. */
  stored?: string[];
  /** The ids of the pulls that the device has finished. */
  pulled?: string[];
}

/** The answer to either. */
export interface OrdersAnswer {
  orders: Order[];
  takesQuestions: true;
}

/** Records of a log that the server has acknowledged, though the cursor has not passed them. */
export interface Receipt {
  log: string;
  ids: string[];
}

/** The entries of a file from `start` up to `end`. */
export interface Stretch {
  file: number;
  start: number;
  end: number;
}

/** The part of the engine's settings that is for shipping. It is never stored. */
export interface ShippingSettings {
  /** For each log that has headers. The page is asked before a request, unless it hangs. */
  headers?: Map<string, HeaderValues | 'function'>;
  choice?: ConsentChoice;
  /** What the page's clock shows, which fake timers may have set to anything. */
  pageTime?: number;
}

/** What the engine tells or asks the page. `log` is the `file` of a log's rules. */
export type ShippingMessage =
  | { type: 'headers'; log: string; url: string; refresh: boolean }
  /** The server has the log's records up to that batch. */
  | { type: 'shipped'; log: string; batch: number; takesGzip?: boolean }
  | { type: 'orders'; log: string; orders: Order[] }
  | { type: 'consent'; choice: ConsentChoice };

/** The part of the engine's interface that is for shipping. */
export interface ShippingCommands {
  /** Notes records that the page has seen the server take, so that they are not sent again. */
  acknowledge(receipt: Receipt): Promise<void>;
  /** The parts of a log that may be sent: all but what was logged without consent. */
  sendable(log: string): Promise<Stretch[]>;
  /** Sends lines in the wire format to an open log's server, and rejects if it doesn't take them. */
  deliver(log: string, lines: string[]): Promise<void>;
}

/** A number from 0 up to 1 that is the same in every tab and visit: FNV-1a, with its bits mixed. */
function lotOf(session: string): number {
  let hash = 0x811c9dc5;
  for (const letter of session) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/** Whether `ship.level` and `ship.sample` let records of this source go to the server. */
export function isSelected(
  { level, session }: Pick<Source, 'level' | 'session'>,
  spec: Partial<ShipSpec> = {},
): boolean {
  if (level.value < (spec.level ?? -Infinity)) return false;
  return spec.sample === undefined || level.value >= ERROR.value || lotOf(session) < spec.sample;
}

/**
 * Adds `"partial":true` to a wire line if `ship.level` or `ship.sample` holds back its session's
 * ordinary records. A server hears of such a session mostly when it fails, so must not count it
 * in a share of failing sessions.
 */
export function markPartial(line: string, spec: Partial<ShipSpec>): string {
  if (spec.level === undefined && spec.sample === undefined) return line;
  const [, session = ''] = /[{,]"session":"([^"]*)"/.exec(line) ?? [];
  if (isSelected({ level: INFO, session }, spec)) return line;
  return line.replace(/}\n?$/, ',"partial":true$&');
}
