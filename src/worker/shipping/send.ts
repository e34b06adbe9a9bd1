import { attempt } from '../../platform/attempt.js';
import { ownFetch } from '../../platform/own-fetch.js';
import type { EngineSettings, Order, ShipSpec } from '../../protocol/messages.js';
import type { LogRecord } from '../../record/record.js';
import { gzip } from '../gzip.js';
import { toOtlp } from './otlp.js';

/** Below this size, gzip saves less than it costs. */
const MIN_GZIP_CHARS = 1024;
/** The slowest upload that is given time to finish. */
const SLOWEST_BYTES_PER_MS = 10;

/** One request's worth of what `send` needs. */
export interface Request {
  spec: ShipSpec;
  lines: readonly string[];
  headers: Record<string, string>;
  app: EngineSettings['app'];
  timeoutMs: number;
}

/** What the server said. */
export interface Answer {
  status: number;
  /** The server has the records. */
  accepted: boolean;
  /** Says why not. */
  description: string;
  retryAfterMs: number;
  /** Records that an OTLP server turned down in an accepted request. */
  rejected: number;
  orders?: Order[];
}

/** `Retry-After` is seconds or a date. A date is read against the server's clock, where it tells. */
function retryAfterMs(headers: Headers): number {
  const value = headers.get('retry-after') ?? '';
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  return Math.max(
    0,
    (/^[\d.]*$/.test(value) ? Number(value) * 1000 : Date.parse(value) - now) || 0,
  );
}

/** Posts the lines once. Rejects when there is no answer. */
export async function send({
  spec,
  lines,
  headers: given,
  app,
  timeoutMs,
}: Request): Promise<Answer> {
  const isOtlp = spec.format === 'otlp';
  const text = isOtlp
    ? toOtlp(
        lines.map((line) => JSON.parse(line) as LogRecord),
        app,
      )
    : lines.join('');
  const headers = new Headers(given);
  if (!headers.has('content-type'))
    headers.set('content-type', isOtlp ? 'application/json' : 'application/x-ndjson');
  const body =
    spec.compress && text.length >= MIN_GZIP_CHARS && globalThis.CompressionStream
      ? await gzip(text)
      : text;
  if (body !== text) headers.set('content-encoding', 'gzip');

  const abort = new AbortController();
  const timer = setTimeout(
    () => abort.abort(new Error('no answer')),
    timeoutMs + body.length / SLOWEST_BYTES_PER_MS,
  );
  try {
    // Followed, a redirect to a sign-in page would become a GET that ends in a 200.
    const response = await ownFetch(spec.url, {
      method: 'POST',
      headers,
      body,
      redirect: 'manual',
      signal: abort.signal,
    });
    const { ok, status } = response;
    const reply = await response.text();
    // The type alone won't do: Express calls a bare "ok" text/html.
    const isPage =
      /^\s*<(!doctype html|html)/i.test(reply) ||
      (/html/.test(response.headers.get('content-type')!) && reply.includes('<'));
    const json = attempt(
      () =>
        JSON.parse(reply) as {
          orders?: Order[];
          partialSuccess?: { rejectedLogRecords?: string };
        } | null,
    );
    return {
      status,
      accepted: ok && !isPage,
      description: ok ? `a web page (${status})` : status ? `status ${status}` : 'a redirect',
      retryAfterMs: retryAfterMs(response.headers),
      rejected: Number(json?.partialSuccess?.rejectedLogRecords) || 0,
      orders: Array.isArray(json?.orders) ? json.orders : undefined,
    };
  } finally {
    clearTimeout(timer);
  }
}
