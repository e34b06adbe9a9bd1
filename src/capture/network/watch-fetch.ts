import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import type { Hooks } from '../install.js';
import { absoluteUrl } from '../urls.js';
import type { End, Outcome, Sent, Watch } from './request.js';

/** zone.js keeps the browser's own `then` under this name. */
type Answer = Promise<Response> & { __zone_symbol__then?: Promise<Response>['then'] };

function traceparentIn(headers: HeadersInit | undefined): string | null {
  // Reading an iterator would leave nothing for the request.
  return headers && !('next' in headers) ? new Headers(headers).get('traceparent') : null;
}

function readCall(...[input, init]: Parameters<typeof fetch>): Sent & Pick<RequestInit, 'signal'> {
  // Not by `instanceof`, which fails for a Request from another frame.
  const request = Object(input) as Partial<Request>;
  return {
    method: init?.method ?? request.method ?? 'GET',
    url: absoluteUrl(request.url ?? String(input)),
    traceparent: attempt(() => traceparentIn(init?.headers ?? request.headers)),
    signal: init?.signal ?? request.signal,
  };
}

function failureOf(error: Error | undefined, signal?: AbortSignal | null): Outcome['failure'] {
  if (error?.name === 'TimeoutError') return 'timed out';
  return error?.name === 'AbortError' || signal?.aborted ? 'aborted' : 'failed';
}

/** The app gets a derived promise, so that a failure which it ignores is still unhandled. */
function follow(answer: Answer, end: End, signal?: AbortSignal | null): unknown {
  const then = answer.__zone_symbol__then ?? answer.then;
  const derived = then.call(
    answer,
    (response) => {
      end({ status: response?.status, header: (name) => response.headers?.get(name) });
      return response;
    },
    (error: Error | undefined) => {
      end({ status: 0, failure: failureOf(error, signal), error });
      throw error;
    },
  );
  // Another wrapper may have given its promise more, such as an `abort`.
  for (const [key, extra] of Object.entries(answer)) {
    if (!(key in derived)) Reflect.set(derived, key, extra);
  }
  return derived;
}

/** Tells `watch` of each fetch. No body is touched, and the app gets the very same response. */
export function watchFetch({ wrap }: Hooks, watch: Watch): void {
  const handler: ProxyHandler<typeof fetch> = {
    apply(original, receiver, args: Parameters<typeof fetch>) {
      const request = attempt(() => readCall(...args));
      const end = request && attempt(() => watch(request));
      const answer = Reflect.apply(original, receiver, args) as Answer;
      if (!end || !answer?.then) return answer;
      return outsideZone(() => follow(answer, end, request.signal));
    },
  };
  wrap(globalThis, 'fetch', (original) => new Proxy(original, handler));
}
