import type { Spool } from '../../loggers/spool.js';
import { checkOptions } from '../../options/check-options.js';
import { attempt } from '../../platform/attempt.js';
import { pageState } from '../../platform/page-state.js';
import { stopwatch } from '../../platform/stopwatch.js';
import { parseUrl } from '../../platform/url.js';
import { errorDetails } from '../../values/serialise-error.js';
import { type CaptureOptions, type Hooks, install, isIgnored, type Undo } from '../install.js';
import { absoluteUrl, maskThrown, maskUrl, shortUrl } from '../urls.js';
import { completeHttpErrors } from './complete-http-errors.js';
import type { Outcome, Sent, Watch } from './request.js';
import { type Settle, watchCancels } from './watch-cancels.js';
import { watchFetch } from './watch-fetch.js';
import { watchSockets } from './watch-sockets.js';
import { watchXhr } from './watch-xhr.js';

const TRACE_CONTEXT = /\b[\da-f]{2}-([\da-f]{32})-([\da-f]{16})-[\da-f]{2}\b/;
const REQUEST_ID_HEADERS = 'x-request-id request-id x-correlation-id x-amzn-requestid cf-ray';
/** The name of a GraphQL operation, as a member or a parameter, or else in its query. */
const OPERATION =
  /["&?]operationName(?:": ?"|=)(\w+)|"query": ?"(?:[^"]*?(?: |\\n))??(?:query|mutation) (\w+) ?[({]/;
const MAX_SEARCHED_CHARS = 20_000;

/** The options of `captureNetwork`. */
export interface NetworkOptions extends CaptureOptions {
  /** Leaves out the requests whose absolute URL contains one of these texts or matches a pattern. */
  ignore?: readonly (string | RegExp)[];
  /**
   * Adds a `traceparent` header to the requests to these origins, such as `location.origin`. Another
   * origin must allow that header by CORS.
   */
  traceOrigins?: readonly (string | RegExp)[];
}

function levelOf({ status, failure }: Outcome): 'info' | 'warn' | 'error' {
  if (failure === 'aborted') return 'info';
  if (failure || status >= 500) return 'error';
  return status >= 400 ? 'warn' : 'info';
}

function operationOf({ url, body }: Sent): string | undefined {
  const text = url + (typeof body === 'string' ? body.slice(0, MAX_SEARCHED_CHARS) : '');
  const [, named, inQuery] = OPERATION.exec(text) ?? [];
  return named ?? inQuery;
}

/** The ids by which the request is found in the back end's log. */
function idsOf(traceparent: Sent['traceparent'], { header }: Outcome): object {
  // A server that starts the trace itself may name it in its answer.
  const contexts = [traceparent, header?.('traceresponse'), header?.('server-timing')];
  const [, traceId, spanId] = TRACE_CONTEXT.exec(contexts.join()) ?? [];
  const requestId = header && REQUEST_ID_HEADERS.split(' ').map(header).find(Boolean);
  return { requestId, traceId, spanId };
}

/** A new trace, marked as sampled so that the back end keeps it. */
function createTraceparent(): string {
  const bytes = [...crypto.getRandomValues(new Uint8Array(24))];
  const hex = bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('');
  return `00-${hex.slice(0, 32)}-${hex.slice(32)}-01`;
}

function isTraced(url: string, { traceOrigins = [] }: NetworkOptions): boolean {
  const originOf = (address: string): string => attempt(() => parseUrl(address).origin) ?? address;
  return traceOrigins.some((rule) =>
    typeof rule === 'string' ? originOf(rule) === originOf(url) : originOf(url).search(rule) >= 0,
  );
}

/** Whether logspool itself sends the request, or one of its appenders during a log call. */
function isOwn(spool: Spool, url: string): boolean {
  const { fetching, ownUrls = [] } = pageState();
  // A wrapper around ours may pass the call on later, when the flag is down.
  return fetching || spool.depth > 0 || ownUrls.some((own) => absoluteUrl(own) === url);
}

function watchRequests(hooks: Hooks<NetworkOptions>): void {
  const { spool, log, signal, settings } = hooks;
  const watchCancel = watchCancels(hooks);

  function startRequest(url: string): Settle | undefined {
    const isLeftOut = isOwn(spool, url) || settings().some(({ ignore }) => isIgnored(url, ignore));
    return signal.aborted || isLeftOut ? undefined : watchCancel();
  }

  const watch: Watch = (request) => {
    const needsTrace =
      request.traceparent === null && settings().some((own) => isTraced(request.url, own));
    const newTraceparent = needsTrace ? createTraceparent() : undefined;
    const traceparent = newTraceparent ?? request.traceparent;
    const method = request.method.toUpperCase();
    const url = maskUrl(spool, request.url);
    const operation = operationOf(request);
    const settle = startRequest(request.url);
    const start = stopwatch();

    function end(outcome: Outcome): void {
      const { status, error } = outcome;
      const duration = Math.round(stopwatch() - start);
      const hasFailed = outcome.failure === 'failed';
      // The app's own record of this error then tells which request it was.
      const details: Record<string, unknown> = { method, url, operation, status };
      if (hasFailed || status >= 400) completeHttpErrors(details);
      if (outcome.failure !== 'aborted' && error instanceof Object)
        errorDetails.set(error, details);

      settle?.(hasFailed, (wasCancelled) => {
        if (wasCancelled) details.cancelled = true;
        const failure = wasCancelled ? 'aborted' : outcome.failure;
        const name = `${method} ${shortUrl(url)}${operation ? ` (${operation})` : ''}`;
        log[levelOf({ status, failure })](
          `${name} ${failure ?? status}`,
          { method, url, operation, status, duration, failure, ...idsOf(traceparent, outcome) },
          failure === 'failed' ? maskThrown(spool, error) : undefined,
        );
      });
    }
    return settle && { newTraceparent, end };
  };
  watchFetch(hooks, watch);
  watchXhr(hooks, watch);
  watchSockets(hooks, startRequest);
}

/**
 * Logs each fetch and XMLHttpRequest to `capture.network` when it ends, with its method, URL, status,
 * duration and ids, and each WebSocket and EventSource that fails. No body or message is logged.
 */
export function captureNetwork(options: NetworkOptions = {}): Undo {
  checkOptions('capture', 'captureNetwork', options);
  return install('capture.network', options, watchRequests);
}
