import type { LogEvent } from './event.js';

/** Turns an event into text, line ending included. */
export interface Layout {
  (event: LogEvent): string;
  /** Starts each file. */
  header?: () => string;
  /** Ends each file. */
  footer?: () => string;
  /** Each line is a record in the wire format. */
  wireFormat?: boolean;
  /** @internal The line in the short form in which it is stored: see wire-line.ts. */
  brief?: (event: LogEvent) => string;
  /** The layout reads `event.callStack`. */
  needsLocation?: boolean;
}
