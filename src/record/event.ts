import type { Level } from './level.js';

/** Key-value context: the MDC, or what `log.with` adds to it. */
export type Context = Readonly<Record<string, unknown>>;

/**
 * One log call, as filters, layouts and appenders see it. Everything in it is already redacted.
 * The `…Json` fields are bounded snapshots from the moment of the call; `data` and `error` are the
 * caller's own objects unless something in them had to be masked or cut.
 */
export interface LogEvent {
  /** Random for each page load. With `sequence` it makes the record's id, `writer:sequence`. */
  readonly writer: string;
  readonly sequence: number;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly level: Level;
  readonly logger: string;
  readonly message: string;
  readonly session: string;
  readonly mdc: Context | undefined;
  readonly mdcJson: string | undefined;
  /** The NDC's entries, joined by spaces. */
  readonly ndc: string | undefined;
  readonly data: unknown;
  readonly dataJson: string | undefined;
  readonly error: unknown;
  readonly errorJson: string | undefined;
  /**
   * A stack trace whose first two frames are logspool's and whose third is the caller's. Only
   * taken when an appender has `needsLocation`.
   */
  readonly callStack: string | undefined;
}
