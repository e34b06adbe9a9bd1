/** A request as it is sent. */
export interface Sent {
  method: string;
  url: string;
  /** Only read for the name of a GraphQL operation. */
  body?: unknown;
  /** Its W3C `traceparent` header: null if it has none, and undefined if it can't be given one. */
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

/** A request that is to be logged. */
export interface Watched {
  /** The `traceparent` header to add to it. */
  newTraceparent: string | undefined;
  /** Logs it. Never throws. */
  end(outcome: Outcome): void;
}

/** Is told of a request as it is sent, and gives nothing for one that is not to be logged. */
export type Watch = (request: Sent) => Watched | undefined;
