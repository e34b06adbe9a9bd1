import type { LogRecord } from '../../record/record.js';
import { searchText } from './search-text.js';

const MAX_SEARCHED_CHARS = 20_000;
const TRACEPARENT = /\b00-([\da-f]{32})-[\da-f]{16}-[\da-f]{2}\b/i;
/** `traceId=…`, `trace_id: …`, `X-B3-TraceId=…`, and ECS's `trace.id`, nested or not. */
const NAMED = /(?:trace[-_.\n]?id|@tr)"? ?[=:] ?"?([\w-]{6,64})/i;
const BARE = /\b([\da-f]{32})\b/i;

/** The id of the trace that a record belongs to. A text search for it finds the trace's records. */
export function traceIdOf(record: LogRecord): string | undefined {
  const text = searchText(record).slice(0, MAX_SEARCHED_CHARS);
  const [, id] = NAMED.exec(text) ?? TRACEPARENT.exec(text) ?? BARE.exec(record.ndc ?? '') ?? [];
  return id && !/^0+$/.test(id) ? id : undefined;
}
