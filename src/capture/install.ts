import type { Owner } from '../loggers/appender.js';
import { attempt } from '../platform/attempt.js';

/** Ends a capture. Calling it again does nothing. */
export type Undo = () => void;

/** What a capture hooks into the page with. All of it is taken back by the undo. */
export interface Hooks {
  /** Aborted by the undo. A wrapper that someone else has wrapped stays, and must check this. */
  readonly signal: AbortSignal;
  /** Listens on the window, ahead of the app's listeners further down, and never throws. */
  listen<Type extends Event>(type: string, listener: (event: Type) => void): void;
  /** Replaces a method, if it is there and may be replaced. */
  wrap<Owner extends object, Key extends keyof Owner>(
    owner: Owner | undefined,
    key: Key,
    wrapper: (original: Owner[Key]) => Owner[Key],
  ): void;
}

/** A capture as all copies of the library on the page see it. */
export interface Installation<Options> {
  /** One for each call that has not been undone. */
  users: Set<{ options: Options }>;
  controller?: AbortController;
}

function hooksOf(signal: AbortSignal): Hooks {
  return {
    signal,
    listen(type, listener) {
      const guarded = (event: Event): void => attempt(() => listener(event as never));
      addEventListener(type, guarded, { capture: true, signal });
    },
    wrap(owner, key, wrapper) {
      if (!owner) return;
      const original = owner[key];
      if (!original) return;
      const isOwn = Object.hasOwn(owner, key);
      const wrapped = wrapper(original);
      attempt(() => (owner[key] = wrapped));
      signal.addEventListener('abort', () => {
        if (owner[key] !== wrapped) return;
        if (isOwn) owner[key] = original;
        else delete owner[key];
      });
    },
  };
}

/**
 * Runs `start` for the first user of a capture and takes its hooks back after the last, so that
 * no line is doubled. Under server rendering it does nothing.
 */
export function install<Options = void>(
  name: string,
  start: (hooks: Hooks, installation: Installation<Options>) => void,
  options?: Options,
): Undo {
  if (!globalThis.addEventListener) return () => {};
  const registry = globalThis as Record<symbol, Installation<Options>>;
  const installation = (registry[Symbol.for(`logspool.1.${name}`)] ??= { users: new Set() });
  const { users } = installation;
  const user = { options: options! };
  if (users.add(user).size === 1) {
    installation.controller = new AbortController();
    start(hooksOf(installation.controller.signal), installation);
  }
  return () => {
    if (users.delete(user) && !users.size) installation.controller!.abort();
  };
}
