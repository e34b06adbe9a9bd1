import type { Appender } from './appender.js';
import type { Configuration } from './configure.js';
import type { LogEvent } from '../record/event.js';
import type { LoggerNode } from './hierarchy.js';
import type { Level } from '../record/level.js';
import type { Redactor } from '../values/redactor.js';
import type { Visit } from './visit.js';

/** Everything that changes while the page lives. */
export interface Shared {
  writer: string;
  sequence: number;
  /** When logspool was first used, for `%r`. */
  startTime: number;
  nodes: Map<string, LoggerNode>;
  /** The appenders that are attached to any logger. */
  appenders: Set<Appender>;
  customLevels: Level[];
  /** Undefined until the first `configure`. */
  configuration?: Configuration;
  threshold?: Level;
  redactor?: Redactor;
  /** Events from before the first `configure`, each with whether its message was not text. */
  held: [event: LogEvent, rendered: boolean][];
  /** How many log calls are under way, one inside the other. */
  depth: number;
  /** logspool itself is writing to the console, so a console capture must let the call by. */
  printing?: boolean;
  /** logspool itself is calling `fetch`, so a network capture must let the call by. */
  fetching?: boolean;
  visit?: Visit;
  ndc: string[];
  drops: Record<string, number>;
  /** Drops that the log has not been told of yet. */
  unreported: Record<string, number>;
  lastError?: string;
  warnings: Set<string>;
  /** The page's end of the worker, once a stored appender has opened it. */
  channel?: unknown;
}

/** Twelve random letters and digits. `crypto.randomUUID` is missing on plain http origins. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(12)), (n) => (n % 36).toString(36)).join(
    '',
  );
}

let cached: Shared | undefined;

/** Kept on the global object, so that two copies of the library, or a hot reload, act as one. */
export function shared(): Shared {
  return (cached ??= (globalThis as Record<symbol, Shared>)[Symbol.for('logspool.1')] ??=
    {
      writer: randomId(),
      sequence: 0,
      startTime: Date.now(),
      nodes: new Map(),
      appenders: new Set(),
      customLevels: [],
      held: [],
      depth: 0,
      ndc: [],
      drops: {},
      unreported: {},
      warnings: new Set(),
    });
}
