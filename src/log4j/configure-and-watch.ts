import { spoolOf } from '../loggers/spool.js';
import { reportProblem } from '../loggers/report-problem.js';
import { checkCount, checkType, invalid } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { backgroundTimer, type Timer } from '../platform/background-timer.js';
import { outsideZone } from '../platform/outside-zone.js';
import { isAddress, parseUrl } from '../platform/url.js';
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
import { type Change, isSameList, undoChange } from './undo-change.js';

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

const DEFAULT_INTERVAL_MS = 60_000;

class Watcher {
  private readonly stopping = new AbortController();
  /** The version of the file that was last fetched, good or bad. */
  private seen: Uint8Array | undefined;
  /** What the version in force did to the hierarchy. */
  private change: Change<Hierarchy> | undefined;
  private timer: Timer | undefined;
  /** Polls run one at a time, so that an older version never replaces a newer one. */
  private queue = Promise.resolve();

  constructor(
    private readonly url: string | URL,
    private readonly options: WatchOptions,
  ) {}

  readonly check = (): Promise<void> => {
    this.queue = outsideZone(() => this.queue.then(() => this.pollAndSchedule()));
    return this.queue;
  };

  readonly stop = (): void => {
    this.stopping.abort();
    clearTimeout(this.timer);
  };

  private get isStopped(): boolean {
    return this.stopping.signal.aborted;
  }

  private async pollAndSchedule(): Promise<void> {
    clearTimeout(this.timer);
    try {
      if (!this.isStopped) await this.poll();
    } catch (error) {
      if (!this.isStopped) this.report(error as Error);
    }
    const { interval = DEFAULT_INTERVAL_MS } = this.options;
    if (!this.isStopped) this.timer = backgroundTimer(this.check, interval);
  }

  private async poll(): Promise<void> {
    const { url, options, change } = this;
    const bytes = await fetchSource(url, this.stopping.signal);
    if (!bytes) throw new Log4jError(`there is no such file at ${url}`);
    if (this.isStopped || (this.seen && isSameList(bytes, this.seen))) return;
    this.seen = bytes;
    const spool = spoolOf(options.logspool);
    const present = presentHierarchy(spool);
    const base = change ? undoChange(present, change) : present;
    const result = applyLog4j(bytes, options, { base, reloading: !!change });
    this.change = { before: base, after: presentHierarchy(spool) };
    options.onChange?.(result);
  }

  private report(error: Error): void {
    const { onError, logspool } = this.options;
    if (onError) attempt(() => onError(error));
    else reportProblem(spoolOf(logspool), `${reasonOf(error)}. The configuration stays as it was`);
  }
}

function checkWatch(url: string | URL, options: WatchOptions): void {
  if (!isAddress(url)) invalid('url', url, 'a URL or a path');
  checkOptions('configureAndWatch', options, `${OPTION_KEYS} interval onChange onError signal`);
  checkCount('interval', options.interval, 1);
  checkType('onChange', options.onChange, 'function');
  checkType('onError', options.onError, 'function');
}

/**
 * Configures logging from the file at `url`, and again whenever it changes. Each version replaces
 * the one before in one step, so no record is lost. A file that is missing or bad is reported and
 * changes nothing, and the watch goes on. Resolves after the first look.
 */
export function configureAndWatch(url: string | URL, options: WatchOptions = {}): Promise<Watch> {
  return outsideZone(async () => {
    checkWatch(url, options);
    // Resolved now, since a single-page app changes its address.
    const address = attempt(() => parseUrl(url, document.baseURI)) ?? url;
    const { check, stop } = new Watcher(address, options);
    if (options.signal?.aborted) stop();
    options.signal?.addEventListener('abort', stop);
    await check();
    return { check, stop };
  });
}
