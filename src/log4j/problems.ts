import { harmless } from '../layouts/harmless.js';

/** A configuration that cannot be read. Nothing of it has been applied. */
export class Log4jError extends Error {
  override name = 'Log4jError';
  /** Counted from 1. Undefined when the fault is the whole file's. */
  readonly line: number | undefined;
  /** The message without the line. */
  readonly reason: string;

  constructor(reason: string, line?: number, options?: ErrorOptions) {
    super(`logspool: log4j configuration${line ? `, line ${line}` : ''}: ${reason}`, options);
    this.line = line;
    this.reason = reason;
  }
}

/** Something in a configuration that was ignored or replaced. */
export interface Log4jWarning {
  /** Counted from 1. */
  line: number;
  /** What was wrong, and what was done about it. */
  message: string;
}

/** Hears what reading and building a configuration have to say. */
export interface Reporter {
  warn(line: number, message: string): void;
  /** A step that `log4j.debug` shows. */
  note?(line: number, message: string): void;
}

export const NEWER_FORMAT = 'this is the format of Log4j 2; only that of 1.2 is read';

const MAX_QUOTED_CHARS = 120;
const MAX_REASON_CHARS = 400;

/** The user's text for a message: short, and with no character that a terminal would obey. */
export function quoted(text: string): string {
  const short = text.length > MAX_QUOTED_CHARS ? `${text.slice(0, MAX_QUOTED_CHARS)}…` : text;
  return `"${harmless(short).replaceAll('\t', '\\u0009').replaceAll('\n', '\\u000a')}"`;
}

/** What was thrown, as part of a warning. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const reason = message.replace(/^logspool: /, '').replace(/\p{Cc}/gu, ' ');
  return harmless(reason.slice(0, MAX_REASON_CHARS));
}
