import type { LoggerConfiguration } from '../loggers/configuration.js';
import type { Hierarchy } from './hierarchy.js';

/** Something as it was before a file was applied, and as that file left it. */
export interface Change<State> {
  before: State;
  after: State;
}

/** Whether two lists, of appenders or of bytes, hold the same items in the same order. */
export function isSameList(one: ArrayLike<unknown> = [], other: ArrayLike<unknown> = []): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}

/** The earlier value, unless someone else has changed it since. */
function undoKey<State, Key extends keyof State>(
  present: State,
  { before, after }: Change<State>,
  key: Key,
): State[Key] {
  return present[key] === after[key] ? before[key] : present[key];
}

function undoLogger(
  present: LoggerConfiguration,
  change: Change<LoggerConfiguration>,
): LoggerConfiguration {
  const { before, after } = change;
  const added = after.appenders?.filter((appender) => !before.appenders?.includes(appender));
  return {
    level: undoKey(present, change, 'level'),
    additivity: undoKey(present, change, 'additivity'),
    appenders: isSameList(present.appenders, after.appenders)
      ? before.appenders
      : present.appenders?.filter((appender) => !added?.includes(appender)),
  };
}

/** The present hierarchy without what a file changed. What the app has changed since then stays. */
export function undoChange(present: Hierarchy, change: Change<Hierarchy>): Hierarchy {
  const loggers: Hierarchy['loggers'] = new Map();
  for (const [name, logger] of present.loggers) {
    const before = change.before.loggers.get(name) ?? {};
    const after = change.after.loggers.get(name) ?? {};
    loggers.set(name, undoLogger(logger, { before, after }));
  }
  return {
    loggers,
    threshold: undoKey(present, change, 'threshold'),
    render: undoKey(present, change, 'render'),
  };
}
