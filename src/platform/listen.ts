import { outsideZone } from './outside-zone.js';

interface ListenOptions {
  capture?: boolean;
  /** Ends the listening. */
  signal?: AbortSignal;
  /** The default is the window. */
  target?: EventTarget;
}

/** A script's own `function addEventListener` hides the window's, which its prototype still has. */
function methodsOf(target: EventTarget): Partial<EventTarget> {
  const inherited = Object.getPrototypeOf(target) as Partial<EventTarget>;
  return inherited.addEventListener ? inherited : target;
}

/** Adds a listener outside the app's zone, and gives the way to remove it. On a server it does nothing. */
export function listen<Kind extends Event>(
  type: string,
  listener: (event: Kind) => void,
  { capture, signal, target = globalThis }: ListenOptions = {},
): () => void {
  const methods = methodsOf(target);
  const args = [type, listener as EventListener, !!capture] as const;
  const stop = (): void => methods.removeEventListener?.call(target, ...args);
  outsideZone(() => {
    if (!signal?.aborted) methods.addEventListener?.call(target, ...args);
    // Not by the option `signal`, which libraries that replace `addEventListener` may drop.
    signal?.addEventListener('abort', stop);
  });
  return stop;
}
