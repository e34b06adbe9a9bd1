import { appenderBase, type AppenderOptions } from '../../loggers/appender.js';
import { checkType } from '../../options/check.js';
import type { LogEvent } from '../../record/event.js';
import type { Filter } from '../../record/filter.js';
import type { Layout } from '../../record/layout.js';
import type { Level } from '../../record/level.js';
import type { LogRecord } from '../../record/record.js';

/** A record on its way to a destination. */
export interface Delivery {
  readonly record: LogRecord;
  /** The record as filters and layouts see it. */
  readonly event: LogEvent;
  /** The record's JSON, with no line ending. */
  readonly line: string;
}

/** Where the collector passes records on to. Calls never overlap. */
export interface Destination {
  /** Tells it from the others in metrics, and keeps its place in the files across restarts. */
  readonly name: string;
  readonly threshold?: Level;
  readonly filters?: readonly Filter[];
  /** For what waiting can't cure, such as a missing package: a rejection stops the collector. */
  open?(): Promise<void>;
  /** Resolves once the records are safe. After a rejection they come again, so may come twice. */
  write(deliveries: readonly Delivery[]): Promise<void>;
  /** If it holds records back: the time at which `flush` should send them. */
  dueAt?(): number | undefined;
  flush?(): Promise<void>;
  close?(): Promise<void>;
}

/** The options that every destination takes. */
export interface DestinationOptions extends AppenderOptions {
  /** Needed when there are two of a kind. */
  name?: string;
  layout?: Layout;
}

/** From `write`: the server is well, but will never take one of these records. It is skipped. */
export class RefusedRecordError extends Error {}

/** Checks the options of a destination, of which `ownKeys` are its own, and gives the common fields. */
export function destinationBase(
  kind: string,
  options: DestinationOptions,
  ownKeys: string,
): Pick<Destination, 'name' | 'threshold' | 'filters'> {
  const { threshold, filters } = appenderBase(kind, options, `${ownKeys} name layout`);
  checkType(`${kind}.name`, options.name, 'string');
  return { name: options.name ?? kind, threshold, filters };
}
