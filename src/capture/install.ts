import type { Owner } from '../loggers/appender.js';
import { type Logger, loggerOf } from '../loggers/logger.js';
import { type Spool, spoolOf, storageNameOf } from '../loggers/spool.js';
import { attempt } from '../platform/attempt.js';
import { globalState } from '../platform/global-state.js';
import { listen } from '../platform/listen.js';
import { outsideZone } from '../platform/outside-zone.js';

/** Ends a capture. Calling it again does nothing. */
export type Undo = () => void;

/** The option that every capture takes. */
export interface CaptureOptions {
  /** Logs to this instance, made by `createLogspool`, and not to the default one. */
  logspool?: Owner;
}

/** Texts to look for, and patterns. */
export type IgnoreRules = readonly (string | RegExp)[];

/** What a capture hooks into the page with. All of it is taken back by the last undo. */
export interface Hooks<Settings = unknown> {
  readonly spool: Spool;
  readonly log: Logger;
  /** Aborted by the undo. A wrapper that someone else has wrapped stays, and must check this. */
  readonly signal: AbortSignal;
  /** Listens, by default on the window, ahead of the app's listeners further down. Never throws. */
  listen<Type extends Event>(
    type: string,
    listener: (event: Type) => void,
    target?: EventTarget,
  ): void;
  /** Replaces a method or a class by a proxy, if it is there and may be replaced. */
  wrap<Holder, Key extends keyof Holder>(
    holder: Holder,
    key: Key,
    handler: ProxyHandler<Holder[Key] & object>,
  ): void;
  /** The settings of each call that has not been undone, oldest first. */
  settings(): Settings[];
}

/** A capture, as all copies of the library on the page see it. */
interface Installation<Settings> {
  /** One for each call that has not been undone. */
  users: Set<{ settings: Settings }>;
  controller?: AbortController;
}

export function isIgnored(text: string, rules: IgnoreRules = []): boolean {
  return rules.some((rule) =>
    typeof rule === 'string' ? text.includes(rule) : text.search(rule) >= 0,
  );
}

function installationOf<Settings>(spool: Spool, id: string): Installation<Settings> {
  return globalState(`${storageNameOf(spool)}.${id}`, () => ({ users: new Set() }));
}

/** The settings of each call of a capture that has not been undone, oldest first. */
export function settingsOf<Settings>(spool: Spool, id: string): Settings[] {
  return [...installationOf<Settings>(spool, id).users].map((user) => user.settings);
}

/**
 * Replaces a method where it is defined. Put on an object that only inherits it, the wrapper would
 * hide whatever another library does to the prototype later.
 */
function wrapMethod(holder: object, key: PropertyKey, handler: object, signal: AbortSignal): void {
  if (!Object.hasOwn(holder, key)) {
    return wrapMethod(Object.getPrototypeOf(holder) as object, key, handler, signal);
  }
  const original = Reflect.get(holder, key) as object;
  const wrapped = new Proxy(original, handler);
  Reflect.set(holder, key, wrapped);
  signal.addEventListener('abort', () => {
    // Under another library's wrapper, ours has to stay.
    if (Reflect.get(holder, key) === wrapped) Reflect.set(holder, key, original);
  });
}

/**
 * Runs `start` for the first user of a capture and takes its hooks back after the last, so that
 * no line is doubled. Captures that share a logger need an `id` each. In Node it does nothing.
 */
export function install<Settings extends CaptureOptions>(
  loggerName: string,
  settings: Settings,
  start: (hooks: Hooks<Settings>) => void,
  id = loggerName,
): Undo {
  if (!globalThis.addEventListener) return () => {};
  const spool = spoolOf(settings.logspool);
  const installation = installationOf<Settings>(spool, id);
  const { users } = installation;
  const user = { settings };
  users.add(user);

  if (users.size === 1) {
    installation.controller = new AbortController();
    const { signal } = installation.controller;
    const hooks: Hooks<Settings> = {
      spool,
      log: loggerOf(spool, loggerName),
      signal,
      listen(type, listener, target) {
        const guarded = (event: Event): void => attempt(() => listener(event as never));
        listen(type, guarded, { capture: true, signal, target });
      },
      wrap: (holder, key, handler) =>
        attempt(() => wrapMethod(holder as object, key, handler, signal)),
      settings: () => settingsOf(spool, id),
    };
    outsideZone(() => start(hooks));
  }
  return () => {
    if (users.delete(user) && !users.size) outsideZone(() => installation.controller?.abort());
  };
}
