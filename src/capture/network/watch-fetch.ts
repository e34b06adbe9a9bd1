import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import type { Hooks } from '../install.js';
import { absoluteUrl } from '../urls.js';
import type { Outcome, Sent, Watch, Watched } from './request.js';

/** zone.js keeps the browser's own `then` under this name. */
type Answer = Promise<Response> & { __zone_symbol__then?: Promise<Response>['then'] };

type Call = Parameters<typeof fetch>;

/** Not by `instanceof`, which fails for a Request from another frame. */
const asRequest = (input: Call[0]): Partial<Request> => Object(input) as Partial<Request>;

function traceparentOf(...[input, init]: Call): Sent['traceparent'] {
  const headers = init?.headers ?? asRequest(input).headers ?? {};
  // Reading an iterator would leave nothing for the request.
  if ('next' in headers) return undefined;
  // These modes drop the header, and a Request in place of `init` can't be copied.
  const isClosed =
    /no-cors|navigate/.test(`${init?.mode ?? asRequest(input).mode}`) || (init && 'url' in init);
  return new Headers(headers).get('traceparent') ?? (isClosed ? undefined : null);
}

function withTraceparent([input, init]: Call, traceparent: string): Call {
  const { headers: own, referrer, referrerPolicy } = asRequest(input);
  const headers = new Headers(init?.headers ?? own);
  headers.set('traceparent', traceparent);
  // Any `init` resets the referrer of a Request.
  return [input, { referrer, referrerPolicy, ...init, headers }];
}

function readCall(...[input, init]: Call): Sent & Pick<RequestInit, 'signal'> {
  const request = asRequest(input);
  return {
    method: init?.method ?? request.method ?? 'GET',
    url: absoluteUrl(request.url ?? String(input)),
    body: init?.body,
    traceparent: attempt(() => traceparentOf(input, init)),
    signal: init?.signal ?? request.signal,
  };
}

function failureOf(error: Error | undefined, signal?: AbortSignal | null): Outcome['failure'] {
  if (error?.name === 'TimeoutError') return 'timed out';
  return error?.name === 'AbortError' || signal?.aborted ? 'aborted' : 'failed';
}

/** The app gets a derived promise, so that a failure which it ignores is still unhandled. */
function follow(answer: Answer, { end }: Watched, signal?: AbortSignal | null): unknown {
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

/** Tells `watch` of each fetch. No stream is read, and the app gets the very same response. */
export function watchFetch({ wrap }: Hooks, watch: Watch): void {
  wrap(globalThis, 'fetch', {
    apply(original, receiver, given: Call) {
      const request = attempt(() => readCall(...given));
      const watched = request && attempt(() => watch(request));
      const args = watched?.newTraceparent ? withTraceparent(given, watched.newTraceparent) : given;
      const answer = Reflect.apply(original, receiver, args) as Answer;
      if (!watched || !answer?.then) return answer;
      return outsideZone(() => follow(answer, watched, request.signal));
    },
  });
}
