import { checkOptions } from '../options/check-options.js';
import { toLevel } from '../options/to-level.js';
import type { LogEvent } from '../record/event.js';
import type { Filter } from '../record/filter.js';
import type { Layout } from '../record/layout.js';
import type { Level, LevelInput } from '../record/level.js';

/** Stands for an instance of logspool: what `createLogspool` returns, or with no name the default. */
export interface Owner {
  readonly name?: string | undefined;
}

/** What `flush` waits for. */
export interface FlushOptions {
  /** Also wait for the server's answer, and reject when there is none. */
  ship?: boolean;
}

/** A destination for events. Only `append` is required. */
export interface Appender {
  /** Gets each event that passed `threshold` and `filters`. What it throws is reported. */
  append(event: LogEvent): void;
  threshold?: Level;
  filters?: readonly Filter[];
  /** Events need their `callStack`. */
  needsLocation?: boolean;
  /** Called when the appender joins a configuration. A wrapper passes `owner` on to what it wraps. */
  open?(owner?: Owner): void;
  /** Passes on what the appender still holds. */
  flush?(): void | Promise<unknown>;
  /** Called when the appender leaves the configuration. It may be opened again. */
  close?(): void;
  /** @internal The stored log that it writes to. */
  storedAs?: string;
  /** @internal How many hold it open: see hold.ts. */
  holders?: number;
}

/** The options that every appender takes. */
export interface AppenderOptions {
  /** Events below this level are ignored. */
  threshold?: LevelInput;
  filters?: readonly Filter[];
}

/** Checks an appender's options, of which `ownKeys` are its own, and gives the common fields. */
export function appenderBase(
  name: string,
  options: AppenderOptions & { layout?: Layout },
  ownKeys: string,
): Pick<Appender, 'threshold' | 'filters' | 'needsLocation'> {
  checkOptions('appender', name, options, ownKeys);
  const { threshold, filters, layout } = options;
  return {
    threshold: threshold === undefined ? undefined : toLevel(threshold, 'threshold'),
    filters,
    needsLocation: layout?.needsLocation,
  };
}

/** Refuses a list with anything but appenders in it, and gives a copy of the list. */
export function checkAppenders(option: string, list?: readonly Appender[]): readonly Appender[] {
  checkOptions('appenders', option, list);
  return [...(list ?? [])];
}

/** Whether the event passes the appender's threshold and filters. */
export function accepts({ threshold, filters }: Appender, event: LogEvent): boolean {
  if (threshold && event.level.value < threshold.value) return false;
  if (!filters) return true;
  for (const filter of filters) {
    const decision = filter(event) ?? 'neutral';
    if (decision !== 'neutral') return !!decision && decision !== 'deny';
  }
  return true;
}
