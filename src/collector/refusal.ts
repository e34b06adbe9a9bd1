/** Thrown to answer with an error status. The client gets the message. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

const RETRY_AFTER_SECONDS = 5;

/** The client keeps what it has, and tries again. */
export const unavailable = (message: string): Refusal =>
  new Refusal(503, message, { 'retry-after': `${RETRY_AFTER_SECONDS}` });
