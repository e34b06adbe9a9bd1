import type { Appender } from '../loggers/appender.js';

/** Writes nothing. With it, a logger that is meant to be silent sets off no warning. */
export function nullAppender(): Appender {
  return { append() {} };
}
