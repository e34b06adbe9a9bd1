import type { Layout } from '../core/appender.js';
import type { LogEvent } from '../core/event.js';
import type { RollingRules } from '../rolling/contract.js';
import type { Command } from '../worker/contract.js';
import type { ShipOptions } from './ship-options.js';

/** The page's handle on one log in the store. Calls take effect in the order they are made. */
export interface StoredLog {
  /** Starts the worker if need be, makes sure of an active file and ships any backlog. */
  open(): void;
  /** Formats the event and queues it. Throws what the layout throws. */
  write(event: LogEvent): void;
  command(command: Command): void;
  /** Writes the layout's footer. What is queued is still committed and shipped. */
  close(): void;
}

/** Checks `ship`, and does nothing else until `open`. Where there is no browser it never does. */
export declare function storedLog(
  rules: RollingRules,
  layout: Layout,
  ship?: ShipOptions,
): StoredLog;
