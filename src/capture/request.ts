/** How a request ended. Without a `failure` there was an answer; an opaque one has status 0. */
export interface Outcome {
  status: number;
  failure?: 'failed' | 'aborted' | 'timed out';
  error?: unknown;
  /** Reads a header of the answer. */
  header?: (name: string) => string | null | undefined;
}

/** A request under way. */
export interface Watched {
  /** Its W3C `traceparent` header. */
  traceparent?: string | null;
  /** Logs it. Never throws. */
  end(outcome: Outcome): void;
}

/** Is told of a request as it is sent, and gives nothing for one that is not to be logged. */
export type Watch = (method: string, url: string) => Watched | undefined;

/** The URL as the browser will read it, or as it is if the browser will refuse it. */
export function absoluteUrl(url: string): string {
  try {
    return new URL(url, globalThis.document?.baseURI ?? location.href).href;
  } catch {
    return url;
  }
}
