import { mdcText } from '../layouts/mdc-text.js';
import {
  type Appender,
  appenderBase,
  type AppenderOptions,
  checkAppenders,
} from '../loggers/appender.js';
import { holdAll, releaseAll } from '../loggers/hold.js';
import { type Spool, spoolOfEvent } from '../loggers/spool.js';
import { checkCount, checkType, invalid } from '../options/check.js';
import { backgroundTimer, type Timer } from '../platform/background-timer.js';
import { now } from '../platform/now.js';
import type { LogEvent } from '../record/event.js';
import { NOTICE_LOGGER } from '../record/notice.js';
import { flushAll, passOn } from './wrapping.js';

/** The options of `routingAppender`. */
export interface RoutingAppenderOptions extends AppenderOptions {
  /** What picks the route. An event that has no such value takes the route `default`. */
  by: 'logger' | { mdc: string } | ((event: LogEvent) => string | undefined);
  /** Makes a route's appender, again after each time it was closed. `route` is safe in a file name. */
  create: (route: string) => Appender;
  /** A route is closed after this many ms without a record. The default is a minute. */
  idle?: number;
  /** Past this many open routes, the one that has been idle longest is closed. The default is 50. */
  maxOpen?: number;
  /** Set it when the routes' layouts print the caller's place. */
  needsLocation?: boolean;
}

interface OpenRoute {
  appender: Appender;
  spool: Spool;
  usedAt: number;
}

const MAX_ROUTE_CHARS = 100;

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

/** Distinct values stay distinct, so that two jobs never share a file. */
function toRoute(value: string | undefined): string {
  if (!value) return 'default';
  const route = value.replace(
    /^\.|[^\p{L}\p{N}._$@-]/gu,
    (character) => `~${codeOf(character).toString(16)}~`,
  );
  if (route.length <= MAX_ROUTE_CHARS) return route;
  const hash = [...route].reduce((sum, character) => (sum * 31 + codeOf(character)) >>> 0, 0);
  return `${[...route].slice(0, MAX_ROUTE_CHARS - 10).join('')}~${hash.toString(36)}`;
}

function selectorOf(by: RoutingAppenderOptions['by']): (event: LogEvent) => string | undefined {
  if (typeof by === 'function') return by;
  if (by === 'logger') return (event) => event.logger;
  if (typeof by?.mdc !== 'string') invalid('by', by, '"logger", { mdc: key } or a function');
  return (event) => mdcText(event, by.mdc);
}

/** An appender for each logger or MDC value, made on first use: a file per module or per job. */
export function routingAppender(options: RoutingAppenderOptions): Appender {
  const base = appenderBase('routingAppender', options, 'by create idle maxOpen needsLocation');
  const { create, idle = 60_000, maxOpen = 50, needsLocation } = options;
  const select = selectorOf(options.by);
  checkType('create', create ?? null, 'function');
  checkCount('idle', idle, 1);
  checkCount('maxOpen', maxOpen, 1);
  // In order of last use.
  const routes = new Map<string, OpenRoute>();
  const closing = new Set<Promise<unknown>>();
  let timer: Timer | undefined;

  function openRoute(route: string, spool: Spool): OpenRoute {
    const appender = create(route);
    checkAppenders('what `create` returns', [appender]);
    const [longestIdle] = routes;
    if (longestIdle && routes.size >= maxOpen) closeRoute(...longestIdle);
    holdAll(spool, [appender]);
    return { appender, spool, usedAt: now() };
  }

  function closeRoute(route: string, { appender, spool }: OpenRoute): void {
    routes.delete(route);
    releaseAll(spool, [appender]);
    const flushed: Promise<unknown> = Promise.allSettled([flushAll([appender])]).then(() =>
      closing.delete(flushed),
    );
    closing.add(flushed);
  }

  function closeIdle(): void {
    timer = undefined;
    for (const [route, open] of routes) {
      const leftMs = open.usedAt + idle - now();
      if (leftMs > 0) return watch(leftMs);
      closeRoute(route, open);
    }
  }

  function watch(delayMs: number): void {
    timer = backgroundTimer(closeIdle, Math.min(delayMs, idle));
  }

  return {
    ...base,
    needsLocation,
    append(event) {
      const route = event.logger === NOTICE_LOGGER ? 'default' : toRoute(select(event));
      const open = routes.get(route) ?? openRoute(route, spoolOfEvent(event));
      open.usedAt = now();
      routes.delete(route);
      routes.set(route, open);
      if (timer === undefined) watch(idle);
      passOn(open.appender, event);
    },
    flush: () =>
      Promise.all([flushAll([...routes.values()].map((open) => open.appender)), ...closing]),
    close() {
      clearTimeout(timer);
      timer = undefined;
      for (const [route, open] of routes) closeRoute(route, open);
    },
  };
}
