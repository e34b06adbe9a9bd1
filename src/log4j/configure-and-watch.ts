import type { LoggerConfiguration } from '../loggers/configuration.js';
import { defaultSpool } from '../loggers/spool.js';
import { reportTrouble } from '../loggers/trouble.js';
import { checkCount, checkType, invalid } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { MAX_TIMER_MS } from '../platform/max-timer.js';
import {
  applyLog4j,
  checkOptions,
  type Log4jOptions,
  type Log4jResult,
  OPTION_KEYS,
} from './configure-log4j.js';
import { fetchSource } from './fetch-source.js';
import { type Hierarchy, presentHierarchy } from './hierarchy.js';
import { Log4jError, reasonOf } from './problems.js';

/** The options of `configureAndWatch`. */
export interface WatchOptions extends Log4jOptions {
  /** The time between two looks at the file, in ms. The default is a minute, as in log4j. */
  interval?: number;
  /** Called after each version of the file has been applied. */
  onChange?: (result: Log4jResult) => void;
  /** Gets each failure to fetch or read the file, in place of the console. */
  onError?: (error: Error) => void;
  /** Ends the watch. */
  signal?: AbortSignal;
}

/** A running watch. */
export interface Watch {
  /** Looks at the file now. Resolves once a change is applied or reported. */
  check(): Promise<void>;
  /** Ends the watch. The configuration stays. */
  stop(): void;
}

const isSameList = (one: ArrayLike<unknown> = [], other: ArrayLike<unknown> = []): boolean =>
  one.length === other.length && Array.from(one).every((item, at) => item === other[at]);

/** The present hierarchy without the step from `before` to `after`. What changed since then stays. */
function undo(before: Hierarchy, after: Hierarchy): Hierarchy {
  const now = presentHierarchy();
  const pick = <Holder, Key extends keyof Holder>(
    key: Key,
    was: Holder,
    set: Holder,
    is: Holder,
  ): Holder[Key] => (is[key] === set[key] ? was : is)[key];
  for (const [name, is] of now.loggers) {
    const [was, set] = [before, after].map(({ loggers }) => loggers.get(name) ?? {}) as [
      LoggerConfiguration,
      LoggerConfiguration,
    ];
    const added = set.appenders?.filter((appender) => !was.appenders?.includes(appender)) ?? [];
    now.loggers.set(name, {
      level: pick('level', was, set, is),
      additivity: pick('additivity', was, set, is),
      appenders: isSameList(is.appenders, set.appenders)
        ? was.appenders
        : is.appenders?.filter((appender) => !added.includes(appender)),
    });
  }
  return {
    ...now,
    threshold: pick('threshold', before, after, now),
    render: pick('render', before, after, now),
  };
}

/**
 * Configures logging from the file at `url`, and again whenever it changes. Each version replaces
 * the one before in one step, so no record is lost. A file that is missing or bad is reported and
 * changes nothing, and the watch goes on. Resolves after the first look.
 */
export async function configureAndWatch(
  url: string | URL,
  options: WatchOptions = {},
): Promise<Watch> {
  if (!url || !(typeof url === 'string' || url instanceof URL))
    invalid('url', url, 'a URL or a path');
  checkOptions('configureAndWatch', options, `${OPTION_KEYS} interval onChange onError signal`);
  const { interval = 60_000, onChange, onError, signal } = options;
  checkCount('interval', interval, 1);
  checkType('onChange', onChange, 'function');
  checkType('onError', onError, 'function');
  // Resolved now, since a single-page app changes its address.
  const address = attempt(() => new URL(url, document.baseURI)) ?? url;
  const stopping = new AbortController();
  let seen: Uint8Array | undefined;
  let step: [before: Hierarchy, after: Hierarchy] | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let queue = Promise.resolve();

  async function look(): Promise<void> {
    const bytes = await fetchSource(address, stopping.signal);
    if (!bytes) throw new Log4jError(`there is no such file at ${address}`);
    if (stopping.signal.aborted || (seen && isSameList(bytes, seen))) return;
    seen = bytes;
    const base = step ? undo(...step) : presentHierarchy();
    const result = applyLog4j(bytes, options, base, !!step);
    step = [base, presentHierarchy()];
    onChange?.(result);
  }

  async function lookAndWait(): Promise<void> {
    clearTimeout(timer);
    try {
      if (!stopping.signal.aborted) await look();
    } catch (error) {
      if (stopping.signal.aborted) return;
      if (onError) attempt(() => onError(error as Error));
      else reportTrouble(defaultSpool(), `${reasonOf(error)}. The configuration stays as it was`);
    }
    if (stopping.signal.aborted) return;
    timer = setTimeout(check, Math.min(interval, MAX_TIMER_MS));
    // In Node, the timer must not keep the process alive.
    timer.unref?.();
  }

  const check = (): Promise<void> => (queue = queue.then(lookAndWait));

  function stop(): void {
    stopping.abort();
    clearTimeout(timer);
  }

  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  await check();
  return { check, stop };
}
