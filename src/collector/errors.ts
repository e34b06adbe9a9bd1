import { harmless } from '../layouts/harmless.js';

/** Hears of what went wrong outside any one request. */
export type OnError = (error: Error) => void;

/** A short text for anything that was thrown. A failed connection may have a code and no message. */
export function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const text = error.message || (error as NodeJS.ErrnoException).code || error.name;
  const cause = error.cause === undefined ? '' : describe(error.cause);
  return text.includes(cause) ? text : `${text}: ${cause}`;
}

/** An error that says what was being done, and why that failed. */
export const failure = (what: string, cause: unknown): Error =>
  new Error(`${what}: ${describe(cause)}`, { cause });

/** For `catch`: gives undefined for a file that isn't there, and throws the rest on. */
export function ignoreMissing(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
}

/** To stderr. The text may quote a client or a server, so it is kept to one line with no terminal codes. */
export const warn = (text: string): void =>
  console.error('logspool: %s', harmless(text.replace(/\p{Cc}+/gu, ' ')));
