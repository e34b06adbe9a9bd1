/** A request as it is sent. */
export interface Sent {
  method: string;
  url: string;
  /** Its W3C `traceparent` header. */
  traceparent?: string | null;
}

/** How a request ended. Without a `failure` there was an answer; an opaque one has status 0. */
export interface Outcome {
  status: number;
  failure?: 'failed' | 'aborted' | 'timed out';
  error?: unknown;
  /** Reads a header of the answer. */
  header?: (name: string) => string | null | undefined;
}

/** Logs a request that has ended. Never throws. */
export type End = (outcome: Outcome) => void;

/** Is told of a request as it is sent, and gives nothing for one that is not to be logged. */
export type Watch = (request: Sent) => End | undefined;
