import type { Logger } from '../../loggers/logger.js';
import type { Spool } from '../../loggers/spool.js';
import { checkKeys } from '../../options/check.js';
import { attempt } from '../../platform/attempt.js';
import { pageState } from '../../platform/page-state.js';
import { stopwatch } from '../../platform/stopwatch.js';
import { checkIgnore, type IgnoreRule, isIgnored } from '../ignore.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import { absoluteUrl, shortUrl, withoutContent } from '../urls.js';
import type { Outcome, Sent, Watch } from './request.js';
import { watchFetch } from './watch-fetch.js';
import { watchLeaving } from './watch-leaving.js';
import { watchXhr } from './watch-xhr.js';

const TRACE_CONTEXT = /\b[\da-f]{2}-([\da-f]{32})-([\da-f]{16})-[\da-f]{2}\b/;

/** The options of `captureNetwork`. */
export interface NetworkOptions extends CaptureOptions {
  /** Leaves out the requests whose absolute URL contains one of these texts or matches a pattern. */
  ignore?: readonly (string | RegExp)[];
}

function levelOf({ status, failure }: Outcome): 'info' | 'warn' | 'error' {
  if (failure === 'aborted') return 'info';
  if (failure || status >= 500) return 'error';
  return status >= 400 ? 'warn' : 'info';
}

function logRequest(log: Logger, request: Sent, outcome: Outcome, duration: number): void {
  const { status, failure, error, header } = outcome;
  const method = request.method.toUpperCase();
  const url = withoutContent(request.url);
  // A server that starts the trace itself may name it in its answer.
  const contexts = [request.traceparent, header?.('traceresponse'), header?.('server-timing')];
  const [, traceId, spanId] = TRACE_CONTEXT.exec(contexts.join()) ?? [];
  log[levelOf(outcome)](
    `${method} ${shortUrl(url)} ${failure ?? status}`,
    { method, url, status, duration, failure, traceId, spanId },
    failure === 'failed' ? error : undefined,
  );
}

/** Whether logspool itself sends the request, or one of its appenders during a log call. */
function isOwn(spool: Spool, url: string): boolean {
  const { fetching, ownUrls = [] } = pageState();
  // A wrapper around ours may pass the call on later, when the flag is down.
  return fetching || spool.depth > 0 || ownUrls.some((own) => absoluteUrl(own) === url);
}

function watchRequests(hooks: Hooks<readonly IgnoreRule[]>): void {
  const { spool, log, signal, settings } = hooks;
  const watchForLeaving = watchLeaving(hooks);

  const watch: Watch = (request) => {
    const { url } = request;
    if (signal.aborted || isOwn(spool, url) || isIgnored(url, settings().flat())) return undefined;
    const start = stopwatch();
    const endWatch = watchForLeaving();
    return (outcome) => {
      const wasLeaving = endWatch();
      const failure = outcome.failure === 'failed' && wasLeaving ? 'aborted' : outcome.failure;
      const duration = Math.round(stopwatch() - start);
      attempt(() => logRequest(log, request, { ...outcome, failure }, duration));
    };
  };
  watchFetch(hooks, watch);
  watchXhr(hooks, watch);
}

/**
 * Logs each fetch and XMLHttpRequest to `capture.network` when it ends, with its method, URL,
 * status, duration and trace id, and never a body. logspool's own requests are left out.
 */
export function captureNetwork(options: NetworkOptions = {}): Undo {
  checkKeys('captureNetwork', options, 'logspool ignore');
  const { ignore = [] } = options;
  checkIgnore(ignore);
  return install('capture.network', options, watchRequests, { settings: ignore });
}
