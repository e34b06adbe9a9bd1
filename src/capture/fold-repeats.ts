import { currentContext, withContext } from '../loggers/context.js';
import type { Logger } from '../loggers/logger.js';
import { type CallContext, redactorOf, type Spool } from '../loggers/spool.js';
import { defer } from '../platform/defer.js';
import { now } from '../platform/now.js';
import type { LevelInput } from '../record/level.js';
import { serialise } from '../values/serialise.js';
import { maskThrown } from './urls.js';

/** The wait before repeats are summed up. It doubles for as long as they keep coming. */
const FIRST_WAIT_MS = 1000;
const MAX_WAIT_MS = 60_000;
const MAX_SERIES = 500;
/** How long an error must stay away to be logged at once again. */
const FORGET_AFTER_MS = 120_000;

/** Something that happened, as it is to be logged. */
export interface Occurrence {
  level: LevelInput;
  message: string;
  data?: object;
  error?: unknown;
}

/** The occurrences of one thing. */
interface Series {
  total: number;
  /** How many of them the log's records stand for. */
  logged: number;
  lastTime: number;
  waitMs: number;
  /** Set while repeats wait to be summed up. */
  waiting?: { repeat: Occurrence; context: CallContext; cancelTimer(): void };
}

/** Logs the first occurrence of a thing at once, and its repeats as a few records with a count. */
export interface RepeatFolder {
  /** Occurrences with the same key, session and MDC are repeats. */
  add(key: string, occurrence: Occurrence): void;
  /** Logs the repeats that wait, and forgets all keys. */
  reset(): void;
}

/** A thing that comes back after a pause of `forgetAfterMs` is logged at once again. */
export function foldRepeats(
  spool: Spool,
  log: Logger,
  forgetAfterMs = FORGET_AFTER_MS,
): RepeatFolder {
  const seriesByKey = new Map<string, Series>();

  function sumUp(series: Series): void {
    const { total, logged, waiting } = series;
    if (!waiting) return;
    waiting.cancelTimer();
    series.waiting = undefined;
    series.logged = total;
    series.waitMs = Math.min(2 * series.waitMs, MAX_WAIT_MS);
    const { level, message, data, error } = waiting.repeat;
    const count = total - logged;
    withContext(spool, waiting.context, () =>
      log.log(level, `${message} (${total} times in all)`, { ...data, count, total }, error),
    );
  }

  const flush = (): void => seriesByKey.forEach(sumUp);

  function reset(): void {
    flush();
    seriesByKey.clear();
    spool.beforeFlush?.delete(flush);
  }

  function add(ownKey: string, occurrence: Occurrence): void {
    const { level, message, data, error } = occurrence;
    const context = currentContext(spool);
    const key = context.session + serialise(context.mdc, redactorOf(spool)).json + ownKey;
    const time = now();
    const series = seriesByKey.get(key);
    if (series && time - series.lastTime < forgetAfterMs) {
      spool.beforeFlush ??= new Set();
      spool.beforeFlush.add(flush);
      series.total++;
      series.lastTime = time;
      series.waiting ??= {
        repeat: { ...occurrence, error: maskThrown(spool, error, true) },
        context,
        cancelTimer: defer(() => sumUp(series), series.waitMs),
      };
      return;
    }
    if (series) sumUp(series);
    if (seriesByKey.size >= MAX_SERIES) reset();
    seriesByKey.set(key, { total: 1, logged: 1, lastTime: time, waitMs: FIRST_WAIT_MS });
    log.log(level, message, data, maskThrown(spool, error));
  }

  return { add, reset };
}
