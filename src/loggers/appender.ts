import type { LogEvent } from '../record/event.js';
import { type Level, type LevelInput, toLevel } from '../record/level.js';
import { checkKeys, checkList, checkType } from '../options/check.js';
import { reportTrouble } from './trouble.js';

/** Turns an event into text, line ending included. */
export interface Layout {
  (event: LogEvent): string;
  /** Starts each file. */
  header?: () => string;
  /** Ends each file. */
  footer?: () => string;
  /** Each line is a record in the wire format. */
  wireFormat?: boolean;
  /** @internal The line in the short form in which it is stored: see core/wire-line.ts. */
  brief?: (event: LogEvent) => string;
  /** The layout reads `event.callStack`. */
  needsLocation?: boolean;
}

/** `true` is read as accept, `false` as deny and `undefined` as neutral. */
export type FilterDecision = 'accept' | 'neutral' | 'deny' | boolean | undefined;

/** In a chain, the first filter that is not neutral decides. */
export type Filter = (event: LogEvent) => FilterDecision;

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
  /** Called when the appender joins the configuration. */
  open?(): void;
  /** Passes on what the appender still holds. */
  flush?(): void | Promise<unknown>;
  /** Called when the appender leaves the configuration. It may be opened again. */
  close?(): void;
  /** @internal How many hold it open: see core/hold.ts. */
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
  checkKeys(name, options, `${ownKeys} threshold filters`.trim());
  const { threshold, filters, layout } = options;
  checkType('layout', layout, 'function');
  checkList('filters', filters, 'functions', (filter) => typeof filter === 'function');
  return {
    threshold: threshold === undefined ? threshold : toLevel(threshold, 'threshold'),
    filters,
    needsLocation: layout?.needsLocation,
  };
}

/** Whether the event passes the appender's threshold and filters. */
export function accepts({ threshold, filters }: Appender, event: LogEvent): boolean {
  if (threshold && event.level.value < threshold.value) return false;
  if (filters) {
    for (const filter of filters) {
      const decision = filter(event) ?? 'neutral';
      if (decision !== 'neutral') return !!decision && decision !== 'deny';
    }
  }
  return true;
}

/** Gives the event to the appender if it accepts it, or if it is `forced`. Never throws. */
export function offer(appender: Appender, event: LogEvent, forced?: boolean): void {
  try {
    if (forced || accepts(appender, event)) appender.append(event);
  } catch (error) {
    reportTrouble('an appender failed', error);
  }
}
