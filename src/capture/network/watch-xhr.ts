import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import type { Hooks } from '../install.js';
import { absoluteUrl } from '../urls.js';
import type { Outcome, Sent, Watch, Watched } from './request.js';

const FAILURE_OF_EVENT = new Map<string, Outcome['failure']>([
  ['error', 'failed'],
  ['abort', 'aborted'],
  ['timeout', 'timed out'],
]);
const EVENTS = ['readystatechange', 'load', 'error', 'abort', 'timeout'];

interface Opened extends Sent {
  /** Set while it is under way. */
  end?: Watched['end'];
}

const isAnswered = (xhr: XMLHttpRequest): boolean => xhr.readyState === xhr.DONE && !!xhr.status;

/** Tells `watch` of each XMLHttpRequest. */
export function watchXhr({ wrap }: Hooks, watch: Watch): void {
  // Some libraries replace the constructor with a function that hands out the browser's objects.
  const prototype = attempt(() => Object.getPrototypeOf(new XMLHttpRequest()) as XMLHttpRequest);
  const requests = new WeakMap<XMLHttpRequest, Opened>();

  function end(xhr: XMLHttpRequest, failure?: Outcome['failure']): void {
    const opened = requests.get(xhr);
    const logOutcome = opened?.end;
    if (!logOutcome) return;
    opened.end = undefined;
    // Read now: the object may serve another request before this one is logged.
    const headers = attempt(() => xhr.getAllResponseHeaders()) ?? '';
    // `getResponseHeader` would complain on the console of a header that CORS hides.
    const header = (name: string): string | undefined =>
      RegExp(`^${name}: (.*)`, 'im').exec(headers)?.[1];
    logOutcome({ status: failure ? 0 : xhr.status, failure, header });
  }

  // An answer is logged ahead of `load`, and so before any error in the app's handler.
  function onEvent(this: XMLHttpRequest, { type }: Event): void {
    if (type !== 'readystatechange' || isAnswered(this)) end(this, FAILURE_OF_EVENT.get(type));
  }

  /** Runs `before` ahead of each call of the method. */
  function precede(
    method: 'open' | 'setRequestHeader' | 'send',
    before: (xhr: XMLHttpRequest, args: unknown[]) => void,
  ): void {
    wrap(prototype as XMLHttpRequest, method, {
      apply(original, xhr: XMLHttpRequest, args) {
        attempt(() => outsideZone(() => before(xhr, args)));
        try {
          return Reflect.apply(original, xhr, args);
        } catch (error) {
          // A synchronous request tells of its failure in no other way.
          if ((error as Error)?.name === 'NetworkError') end(xhr, 'failed');
          throw error;
        }
      },
    });
  }

  precede('open', (xhr, [method, url]) => {
    // Opening again ends the request before, with no event.
    const failure = xhr.readyState === xhr.DONE ? 'failed' : 'aborted';
    end(xhr, isAnswered(xhr) ? undefined : failure);
    requests.set(xhr, { method: String(method), url: absoluteUrl(String(url)), traceparent: null });
  });
  precede('setRequestHeader', (xhr, [name, value]) => {
    const opened = requests.get(xhr);
    if (opened && /^traceparent$/i.test(String(name))) opened.traceparent = String(value);
  });
  precede('send', (xhr, [body]) => {
    const opened = requests.get(xhr);
    if (!opened || opened.end || xhr.readyState !== xhr.OPENED) return;
    const watched = watch({ ...opened, body });
    opened.end = watched?.end;
    for (const type of EVENTS) xhr.addEventListener(type, onEvent, true);
    if (watched?.newTraceparent) xhr.setRequestHeader('traceparent', watched.newTraceparent);
  });
}
