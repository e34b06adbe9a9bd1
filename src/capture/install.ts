import type { Owner } from '../loggers/appender.js';
import { type Logger, loggerOf } from '../loggers/logger.js';
import { type Spool, spoolOf, storageNameOf } from '../loggers/spool.js';
import { checkType } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { globalState } from '../platform/global-state.js';
import { listen } from '../platform/listen.js';
import { outsideZone } from '../platform/outside-zone.js';
import { type Wrap, wrapMethod } from './wrap-method.js';

/** Ends a capture. Calling it again does nothing. */
export type Undo = () => void;

/** The option that every capture takes. */
export interface CaptureOptions {
  /** Logs to this instance, made by `createLogspool`, and not to the default one. */
  logspool?: Owner;
}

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
  wrap: Wrap;
  /** The settings of each call that has not been undone, oldest first. */
  settings(): Settings[];
}

/** A capture as all copies of the library on the page see it, those of other releases too. */
interface Installation<Settings> {
  /** One for each call that has not been undone. */
  users: Set<{ options?: Settings }>;
  controller?: AbortController;
}

function installationOf<Settings>(spool: Spool, id: string): Installation<Settings> {
  return globalState(`${storageNameOf(spool)}.1.${id}`, () => ({ users: new Set() }));
}

/** The settings of each call of a capture that has not been undone, oldest first. */
export function settingsOf<Settings>(spool: Spool, id: string): Settings[] {
  const { users } = installationOf<Settings>(spool, id);
  return [...users].map((user) => user.options).filter((settings) => settings !== undefined);
}

function listenUntil(signal: AbortSignal): Hooks['listen'] {
  return (type, listener, target) => {
    const guarded = (event: Event): void => attempt(() => listener(event as never));
    listen(type, guarded, { capture: true, signal, target });
  };
}

/**
 * Runs `start` for the first user of a capture and takes its hooks back after the last, so that
 * no line is doubled. Captures that share a logger need an `id` each. In Node it does nothing.
 */
export function install<Settings = undefined>(
  loggerName: string,
  options: CaptureOptions,
  start: (hooks: Hooks<Settings>) => void,
  { id = loggerName, settings }: { id?: string; settings?: Settings } = {},
): Undo {
  checkType('logspool', options.logspool, 'object');
  if (!globalThis.addEventListener) return () => {};
  const spool = spoolOf(options.logspool);
  const installation = installationOf<Settings>(spool, id);
  const { users } = installation;
  const user = { options: settings };
  users.add(user);

  if (users.size === 1) {
    installation.controller = new AbortController();
    const { signal } = installation.controller;
    const hooks: Hooks<Settings> = {
      spool,
      log: loggerOf(spool, loggerName),
      signal,
      listen: listenUntil(signal),
      wrap: (owner, key, wrapper) => attempt(() => wrapMethod(owner, key, wrapper, signal)),
      settings: () => settingsOf(spool, id),
    };
    outsideZone(() => start(hooks));
  }
  return () => {
    if (users.delete(user) && !users.size) outsideZone(() => installation.controller?.abort());
  };
}
