import { attempt } from '../platform/attempt.js';
import type { Hooks } from './install.js';
import { absoluteUrl, type Outcome, type Watch, type Watched } from './request.js';

const FAILURES = { error: 'failed', abort: 'aborted', timeout: 'timed out' } as const;

interface Opened {
  method: string;
  url: string;
  traceparent?: string;
  /** Set while it is under way. */
  watched?: Watched;
}

/** Tells `watch` of each XMLHttpRequest. */
export function watchXhr({ wrap }: Hooks, watch: Watch): void {
  const requests = new WeakMap<XMLHttpRequest, Opened>();

  function end(xhr: XMLHttpRequest, failure?: Outcome['failure']): void {
    const opened = requests.get(xhr);
    const watched = opened?.watched;
    if (!watched) return;
    opened.watched = undefined;
    // `getResponseHeader` would complain on the console of a header that CORS hides.
    const header = (name: string): string | undefined =>
      RegExp(`^${name}: (.*)`, 'im').exec(xhr.getAllResponseHeaders())?.[1];
    watched.end({ status: failure ? 0 : xhr.status, failure, header });
  }

  const isAnswered = (xhr: XMLHttpRequest): boolean => xhr.readyState === xhr.DONE && !!xhr.status;

  // An answer is logged ahead of `load`, and so before any error in the app's handler.
  function onEvent(this: XMLHttpRequest, { type }: Event): void {
    if (type in FAILURES) end(this, FAILURES[type as keyof typeof FAILURES]);
    else if (type === 'load' || isAnswered(this)) end(this);
  }

  /** Runs `before` ahead of each call of the method. */
  function precede(
    method: 'open' | 'setRequestHeader' | 'send',
    before: (xhr: XMLHttpRequest, args: unknown[]) => void,
  ): void {
    wrap(
      globalThis.XMLHttpRequest?.prototype,
      method,
      (original) =>
        new Proxy(original, {
          apply(target, xhr: XMLHttpRequest, args) {
            attempt(() => before(xhr, args));
            try {
              return Reflect.apply(target, xhr, args);
            } catch (error) {
              // A synchronous request tells of its failure in no other way.
              if ((error as Error)?.name === 'NetworkError') end(xhr, 'failed');
              throw error;
            }
          },
        }),
    );
  }

  precede('open', (xhr, [method, url]) => {
    // Opening again ends the request before, with no event.
    end(xhr, isAnswered(xhr) ? undefined : xhr.readyState === xhr.DONE ? 'failed' : 'aborted');
    requests.set(xhr, { method: String(method), url: absoluteUrl(String(url)) });
  });
  precede('setRequestHeader', (xhr, [name, value]) => {
    if (/^traceparent$/i.test(String(name))) requests.get(xhr)!.traceparent = String(value);
  });
  precede('send', (xhr) => {
    const opened = requests.get(xhr);
    if (!opened || opened.watched || xhr.readyState !== xhr.OPENED) return;
    opened.watched = watch(opened.method, opened.url);
    if (opened.watched) opened.watched.traceparent = opened.traceparent;
    for (const type of ['readystatechange', 'load', ...Object.keys(FAILURES)]) {
      xhr.addEventListener(type, onEvent, true);
    }
  });
}
