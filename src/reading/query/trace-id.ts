import type { ReadRecord } from '../read-record.js';
import { searchText } from './search-text.js';

const MAX_SEARCHED_CHARS = 20_000;
const TRACEPARENT = /\b00-([\da-f]{32})-[\da-f]{16}-[\da-f]{2}\b/i;
/** `traceId=…`, `trace_id: …`, `X-B3-TraceId=…`, and ECS's `trace.id`, nested or not. */
const NAMED = /(?:trace[-_.\n]?id|@tr)"? ?[=:] ?"?([\w-]{6,64})/i;
/** `trace=…` may as well be a switch or a stack, so its value must look like an id. */
const SHORTLY_NAMED =
  /\btraces?"? ?[=:/] ?"?(?:[\w/-]{0,100}\/traces\/)?([\da-f]{32}|[\da-f]{16})\b/i;
/** `[4bf9…]` or `(4bf9…)`, and with a service or a span beside it, as in `[shop,4bf9…,00f0…]`. */
const BRACKETED = /[[(](?:[\w.-]{0,100}[, ])?([\da-f]{32}|(?=\d*[a-f])[\da-f]{16})[\]),:/ -]/i;
/** As AWS's load balancers and X-Ray write it. */
const AMAZON = /\b(1-[\da-f]{8}-[\da-f]{24})\b/;
const BARE = /\b([\da-f]{32})\b/i;

/** The id of the trace that a record belongs to. A text search for it finds the trace's records. */
export function traceIdOf(record: ReadRecord): string | undefined {
  // A pattern takes the brackets off what it reads as the NDC, the thread or the logger.
  const fields = [record.ndc, record.thread, record.logger].map((field) => `[${field ?? ''}]`);
  const text = `${fields.join('')}\n${searchText(record)}`.slice(0, MAX_SEARCHED_CHARS);
  const [, id] =
    NAMED.exec(text) ??
    TRACEPARENT.exec(text) ??
    AMAZON.exec(text) ??
    SHORTLY_NAMED.exec(text) ??
    BRACKETED.exec(text) ??
    BARE.exec(record.ndc ?? '') ??
    [];
  return id && !/^0+$/.test(id) ? id : undefined;
}
