/** An error as it is stored: these fields, and the error's own. */
export interface ErrorRecord {
  name?: string;
  message?: string;
  stack?: string;
  cause?: unknown;
  [field: string]: unknown;
}

/** A record in the wire format: what is shipped, read back and exported. */
export interface LogRecord {
  /** `<writer>:<sequence>`. A record that is sent again has the same id. */
  id: string;
  /** ISO 8601 in UTC, with milliseconds. */
  time: string;
  level: string;
  logger: string;
  /** For a file with a text layout, the formatted line. */
  message: string;
  session: string;
  /** The `app` that was configured at the time of the call: `{ name: 'shop', version: '1.2.0' }`. */
  app?: Record<string, string>;
  /** When it arrived, in ISO 8601. The collector adds it. */
  received?: string;
  /** Such as `Firefox 140 on Windows`. The collector adds it, from the request that brought the record. */
  browser?: string;
  mdc?: Record<string, unknown>;
  ndc?: string;
  data?: unknown;
  /** A thrown value that is no error is kept as it is. */
  error?: ErrorRecord;
}
