import type { Level } from './level.js';

/** Key-value context: the MDC, or what `log.with` adds to it. */
export type Context = Readonly<Record<string, unknown>>;

/** The app's name, version and the like, as given to `configure`. */
export type AppInfo = Readonly<Record<string, string>>;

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
  /** The `app` that was configured at the time of the call. */
  readonly app?: AppInfo | undefined;
  readonly appJson?: string | undefined;
  /** Only at the collector: the browser that sent the record. */
  readonly browser?: string | undefined;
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

/** A copy of the value that one of an event's `…Json` fields holds. */
export const parseSnapshot = (json: string | undefined): unknown => json && JSON.parse(json);
