import { attempt } from '../platform/attempt.js';
import type { Hooks } from './install.js';
import { absoluteUrl, type Watch, type Watched } from './request.js';

function traceparentIn(headers: HeadersInit | undefined): string | null {
  // Reading an iterator would leave nothing for the request.
  return headers && !('next' in headers) ? new Headers(headers).get('traceparent') : null;
}

/** Tells `watch` of each fetch. No body is touched, and the app gets the very same response. */
export function watchFetch({ wrap }: Hooks, watch: Watch): void {
  wrap(
    globalThis,
    'fetch',
    (original) =>
      new Proxy(original, {
        apply(target, self, args: Parameters<typeof fetch>) {
          const [input, init] = args;
          // Not by `instanceof`, which fails for a Request from another frame.
          const request = Object(input) as Partial<Request>;
          let watched: Watched | undefined;
          attempt(() => {
            const url = absoluteUrl(request.url ?? String(input));
            watched = watch(init?.method ?? request.method ?? 'GET', url);
            if (watched) watched.traceparent = traceparentIn(init?.headers ?? request.headers);
          });
          const answer = Reflect.apply(target, self, args) as Promise<Response>;
          if (!watched || !answer?.then) return answer;
          const { end } = watched;
          // The app gets the derived promise, so a failure that it ignores is still unhandled.
          return answer.then(
            (response) => {
              end({ status: response?.status, header: (name) => response.headers.get(name) });
              return response;
            },
            (error: unknown) => {
              const timedOut = (error as Error | undefined)?.name === 'TimeoutError';
              const aborted = (init?.signal ?? request.signal)?.aborted;
              const failure = timedOut ? 'timed out' : aborted ? 'aborted' : 'failed';
              end({ status: 0, failure, error: failure === 'failed' ? error : undefined });
              throw error;
            },
          );
        },
      }),
  );
}
