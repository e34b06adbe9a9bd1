/** A request, from whichever kind of server. */
export interface Call {
  method: string;
  path: string;
  query: URLSearchParams;
  header(name: string): string | undefined;
  /** The peer's IP address, if the server tells. */
  address: string | undefined;
  body(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** A body that is sent as it comes. `signal` says that the client has gone. */
export type BodyStream = (signal: AbortSignal) => AsyncIterable<Uint8Array | string>;

export interface Answer {
  status: number;
  headers: Record<string, string>;
  body?: string | BodyStream;
}

/** Answers a call, or gives undefined if the path is none of the collector's. Never rejects. */
export type Respond = (call: Call) => Promise<Answer | undefined>;

export const ok = (type: string, body: Answer['body']): Answer => ({
  status: 200,
  headers: { 'content-type': type },
  body,
});

export const json = (value: unknown, status = 200): Answer => ({
  ...ok('application/json', `${JSON.stringify(value)}\n`),
  status,
});

/** Thrown to answer with an error status. The client gets the message. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }

  toAnswer(): Answer {
    const answer = json({ error: this.message }, this.status);
    return { ...answer, headers: { ...answer.headers, ...this.headers } };
  }
}

const RETRY_AFTER_SECONDS = 5;

/** The page keeps its records and tries again. */
export const unavailable = (message: string): Refusal =>
  new Refusal(503, message, { 'retry-after': `${RETRY_AFTER_SECONDS}` });

export const notFound = (): Answer =>
  new Refusal(404, 'there is nothing here; records go to POST /logs').toAnswer();
