import { appenderBase, type AppenderOptions } from '../../loggers/appender.js';
import { checkType } from '../../options/check.js';
import type { LogEvent } from '../../record/event.js';
import type { Filter } from '../../record/filter.js';
import type { Layout } from '../../record/layout.js';
import type { Level } from '../../record/level.js';
import type { LogRecord } from '../../record/record.js';
import type { ErasedSubject } from '../journal/subject.js';

/** A record on its way to a destination. */
export interface Delivery {
  readonly record: LogRecord;
  /** The record as filters and layouts see it. */
  readonly event: LogEvent;
  /** The record's JSON, with no line ending. */
  readonly line: string;
}

/** How a destination tells the collector what no call of its own can. */
export interface DestinationReporter {
  /** Shows in the log and in `/health`, though records arrive. `undefined` takes it back. */
  warn(text: string | undefined): void;
  /** Counts and reports a record that the destination had held back, and has now given up. */
  skip(id: string, cause: unknown): void;
}

/** What a `write` may resolve with. */
export interface WriteResult {
  /** How many were new. To pass over a repeat doesn't show that a destination works. */
  stored: number;
}

/** What came of erasing at one destination. */
export interface DestinationErasure {
  /** How many records went. */
  count: number;
  /** Why copies may remain there, if they may. */
  unreached?: string;
}

/** Where the collector passes records on to. Calls never overlap, but for `erase` and `expire`. */
export interface Destination {
  /** Tells it from the others in metrics, and keeps its place in the files across restarts. */
  readonly name: string;
  readonly threshold?: Level;
  readonly filters?: readonly Filter[];
  /** For what waiting can't cure, such as a missing package: a rejection stops the collector. */
  open?(reporter?: DestinationReporter): Promise<void>;
  /**
   * Resolves once the records are safe. After a rejection they come again, so may come twice.
   * Reject with a `RefusedRecordError` if one of the records may be the cause.
   */
  write(deliveries: readonly Delivery[]): Promise<void | WriteResult>;
  /**
   * Resolves if the destination would take this record, which it took before, once more. It must
   * leave no second copy. With it, a bad record is known without waiting for the next good one.
   */
  rehearse?(delivery: Delivery): Promise<void>;
  /** If it holds records back: the time at which `flush` should send them. */
  dueAt?(): number | undefined;
  flush?(): Promise<void>;
  /** Removes the records of a session or a user. Without it, the destination is named as unreached. */
  erase?(subject: ErasedSubject): Promise<DestinationErasure>;
  /** Removes the records from before that time, in ms since 1970. Called hourly under `maxAgeDays`. */
  expire?(before: number): Promise<void>;
  close?(): Promise<void>;
}

/** The options that every destination takes. */
export interface DestinationOptions extends AppenderOptions {
  /** Needed when there are two of a kind. */
  name?: string;
  layout?: Layout;
}

/**
 * From `write`: the destination said no, and one of these records may be the cause. The collector
 * finds that record, and gives it up only if the destination takes others meanwhile.
 */
export class RefusedRecordError extends Error {}

/**
 * A refusal that may be about the record's time, as when a table lacks this month's partition.
 * `rehearse` then gets a record whose time has been moved up, and must store nothing.
 */
export class RefusedTimeError extends RefusedRecordError {}

/**
 * From `write`: these records are safe and must not come again. `cause` is why the rest are not.
 * Unless that is a refusal, the rest come again in their order.
 */
export class PartlyWrittenError<Item = Delivery> extends Error {
  constructor(
    readonly written: readonly Item[],
    cause: unknown,
  ) {
    super('only some records were written', { cause });
  }
}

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
