import { Refusal } from '../refusal.js';

export const NDJSON = 'application/x-ndjson';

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
  body?: string | Buffer | BodyStream;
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

/** The answer that says why a call is refused. */
export function refused({ status, message, headers }: Refusal): Answer {
  const answer = json({ error: message }, status);
  return { ...answer, headers: { ...answer.headers, ...headers } };
}

export const notFound = (): Answer =>
  refused(new Refusal(404, 'there is nothing here; records go to POST /logs'));
