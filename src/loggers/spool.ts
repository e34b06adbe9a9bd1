import { globalState } from '../platform/global-state.js';
import { pageState } from '../platform/page-state.js';
import { randomId } from '../platform/random-id.js';
import type { Context, LogEvent } from '../record/event.js';
import type { Level } from '../record/level.js';
import { createRedactor, type Redactor } from '../values/redactor.js';
import type { Appender, Owner } from './appender.js';
import type { Configuration } from './configuration.js';
import type { ContextSnapshot } from './snapshot-context.js';

/** What is set on one logger. */
export interface LoggerSettings {
  level?: Level;
  appenders?: readonly Appender[];
  additivity?: boolean;
}

/** A name in the hierarchy, with what it inherits worked out ahead of any log call. */
export interface LoggerNode {
  name: string;
  parent: LoggerNode | undefined;
  own: LoggerSettings;
  level: Level;
  /** The value of the lowest level that is logged: the one field a disabled call reads. */
  lowest: number;
  appenders: readonly Appender[];
  needsLocation: boolean;
}

/** Whose a record is: the session, MDC and NDC of one moment. It never changes. */
export interface CallContext {
  readonly session: string;
  readonly mdc: Context;
  readonly ndc: string | undefined;
  /** The time for a record that was held back, in place of the time at which it is logged. */
  readonly time?: number;
}

/** What outlives a reload of the tab. */
export interface Visit {
  session: string;
  /** Replaced, never changed, so that its JSON can be cached. */
  mdc: Context;
  /** The page has been hidden for good, or is in the back/forward cache. */
  left?: boolean;
}

/** The whole state of one instance of logspool: the default one, or one of `createLogspool`. */
export interface Spool extends Owner {
  /** With `sequence`, it makes a record's id. */
  readonly writer: string;
  sequence: number;
  readonly nodes: Map<string, LoggerNode>;
  /** The appenders that are attached to any logger. */
  appenders: Set<Appender>;
  /** Undefined until the first `configure`. */
  configuration?: Configuration;
  threshold?: Level;
  redactor?: Redactor;
  /** `configuration.app` as the last event carried it. */
  lastApp?: ContextSnapshot;
  /** Events from before the first `configure`. */
  held: [event: LogEvent, isObjectMessage: boolean][];
  /** How many log calls are under way, one inside the other. */
  depth: number;
  /** An event is on its way to a logger's appenders. */
  delivering?: boolean;
  /** Called when an event has reached them all. The channel hands records over here. */
  delivered?: () => void;
  /** Called when appenders have left or joined the hierarchy. */
  onAppendersChanged?: () => void;
  /** Each logs what it has been holding back, such as a count of repeats. */
  beforeFlush?: Set<() => void>;
  /** Logs what must come before the next record, such as a count of repeated clicks. */
  beforeRecord?: (() => void) | undefined;
  visit?: Visit;
  /** Each is called when the session or the MDC has changed. */
  visitListeners?: Set<() => void>;
  ndc: string[];
  /** Set by `withContext`, while a late record is being logged. */
  context?: CallContext;
  drops: Record<string, number>;
  /** Drops that the log has not been told of yet. */
  unreported: Record<string, number>;
  lastError?: string;
  /** The kinds of problem that the console has been told of. */
  readonly warnings: Set<string>;
  /** The page's end of the store, once a stored appender has opened. channel/ knows its type. */
  front?: unknown;
}

function createSpool(name?: string): Spool {
  // The page's clock for `%r` starts with its first instance.
  pageState();
  return {
    name,
    writer: randomId(),
    sequence: 0,
    nodes: new Map(),
    appenders: new Set(),
    held: [],
    depth: 0,
    ndc: [],
    drops: {},
    unreported: {},
    warnings: new Set(),
  };
}

/** The instance behind `configure`, `getLogger` and the other exports. */
export function defaultSpool(): Spool {
  return globalState('logspool', createSpool);
}

const namedSpools = (): Map<string, Spool> => globalState('logspool.named', () => new Map());

/** The state of the instance that `owner` stands for, made on first use. */
export function spoolOf(owner?: Owner): Spool {
  if (!owner?.name) return defaultSpool();
  const spool = namedSpools().get(owner.name) ?? createSpool(owner.name);
  namedSpools().set(owner.name, spool);
  return spool;
}

/** The instance that logged the event, for a filter or an appender that has nothing else. */
export function spoolOfEvent({ writer }: LogEvent): Spool {
  return [...namedSpools().values()].find((spool) => spool.writer === writer) ?? defaultSpool();
}

/** What the instance's database is called, and what its keys in web storage begin with. */
export function storageNameOf({ name }: Owner): string {
  return name ? `logspool:${name}` : 'logspool';
}

/** The configured redactor, or the default one. */
export function redactorOf(spool: Spool): Redactor {
  spool.redactor ??= createRedactor();
  return spool.redactor;
}
