import { getLogger } from '../loggers/logger.js';
import { defaultSpool } from '../loggers/spool.js';
import { checkKeys, checkList } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { pageState } from '../platform/page-state.js';
import { install, type Undo } from './install.js';
import { maskUrl, maskUrlsInValue, shortUrl } from './mask-url.js';
import type { Outcome, Watch, Watched } from './request.js';
import { watchFetch } from './watch-fetch.js';
import { watchXhr } from './watch-xhr.js';

const LOGGER = 'capture.network';
const TRACE_CONTEXT = /\b[\da-f]{2}-([\da-f]{32})-([\da-f]{16})-[\da-f]{2}\b/;

/** The options of `captureNetwork`. */
export interface NetworkOptions {
  /** Leaves out the requests whose absolute URL contains one of these texts or matches a pattern. */
  ignore?: readonly (string | RegExp)[];
}

function levelOf({ status, failure }: Outcome): 'info' | 'warn' | 'error' {
  if (failure) return failure === 'aborted' ? 'info' : 'error';
  return status >= 500 ? 'error' : status >= 400 ? 'warn' : 'info';
}

function watchRequest(method: string, address: string): Watched {
  const start = performance.now();
  function logOutcome(outcome: Outcome): void {
    const { status, failure, error, header } = outcome;
    const duration = Math.round(performance.now() - start);
    const url = maskUrl(address);
    // A server that starts the trace itself may name it in its answer.
    const contexts = [watched.traceparent, header?.('traceresponse'), header?.('server-timing')];
    const [, traceId, spanId] = TRACE_CONTEXT.exec(contexts.join()) ?? [];
    getLogger(LOGGER)[levelOf(outcome)](
      `${method} ${shortUrl(url)} ${failure ?? status}`,
      { method, url, status, duration, failure, traceId, spanId },
      error === undefined ? error : maskUrlsInValue(error),
    );
  }
  const watched: Watched = { end: (outcome) => attempt(() => logOutcome(outcome)) };
  return watched;
}

/**
 * Logs each fetch and XMLHttpRequest to `capture.network` when it ends, with its method, URL,
 * status, duration and trace id, and never a body. logspool's own requests are left out.
 */
export function captureNetwork(options: NetworkOptions = {}): Undo {
  checkKeys('captureNetwork', options, 'ignore');
  const { ignore = [] } = options;
  const isRule = (rule: unknown): boolean => typeof rule === 'string' || rule instanceof RegExp;
  checkList('ignore', ignore, 'strings or RegExps', isRule);

  return install<NonNullable<NetworkOptions['ignore']>>(
    LOGGER,
    (hooks, { users }) => {
      const { signal } = hooks;
      const isIgnored = (url: string): boolean =>
        [...users]
          .flatMap((user) => user.options)
          .some((rule) => (typeof rule === 'string' ? url.includes(rule) : url.search(rule) >= 0));
      const watch: Watch = (method, url) => {
        // Within a log call, it is an appender that sends.
        const isOwn = pageState().fetching || defaultSpool().depth;
        if (signal.aborted || isOwn || isIgnored(url)) return undefined;
        return watchRequest(method.toUpperCase(), url);
      };
      watchFetch(hooks, watch);
      watchXhr(hooks, watch);
    },
    ignore,
  );
}
