import { attempt } from '../../platform/attempt.js';
import { isAcknowledgement } from '../../protocol/receipt.js';
import type { Order } from '../../protocol/shipping.js';
import type { RefusalKind } from '../../retry/bad-record-finder.js';
import { readText } from '../read-stream.js';

const CONTENT_STATUSES = [400, 413, 422];
const OUTAGE_STATUSES = [408, 429, 502, 503, 504];
const MAX_DETAIL_CHARS = 200;

/** How one request ended. */
export interface Answer {
  /** Undefined when the server has the records. */
  refusal: RefusalKind | undefined;
  /** 0 for a redirect, or when there was no answer. */
  status: number;
  /** In our own words, which are safe to store. */
  summary: string;
  /** In the server's or the browser's words. */
  detail?: string;
  retryAfterMs?: number;
  /** The request could not be made: the network is down, or CORS forbids it. */
  isBlocked?: boolean;
  /** How many records an OTLP server has turned down for good. */
  rejected?: number;
  orders?: Order[];
}

export const isNoAnswer = ({ refusal, status }: Answer): boolean => refusal === 'outage' && !status;

/** The fields that a collector or an OTLP server may answer with. */
interface Reply {
  orders?: Order[];
  partialSuccess?: { rejectedLogRecords?: string; errorMessage?: string };
}

/** `Retry-After` is seconds or a date. A date is read against the server's clock, where it tells. */
function retryAfterMs(headers: Headers): number {
  const value = headers.get('retry-after') ?? '';
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  const delayMs = /^[\d.]*$/.test(value) ? Number(value) * 1000 : Date.parse(value) - now;
  return Math.max(0, delayMs || 0);
}

function kindOf(status: number): RefusalKind {
  if (CONTENT_STATUSES.includes(status)) return 'content';
  return OUTAGE_STATUSES.includes(status) ? 'outage' : 'fault';
}

function describe({ ok, status }: Response): string {
  if (ok) return `a web page (${status})`;
  return status ? `status ${status}` : 'a redirect';
}

const shorten = (text: unknown): string =>
  `${text ?? ''}`.slice(0, MAX_DETAIL_CHARS).replace(/[\s\p{Cc}]+/gu, ' ');

export async function readAnswer(response: Response): Promise<Answer> {
  const { status } = response;
  const body = await readText(response.body);
  if (!isAcknowledgement(response, body)) {
    return {
      refusal: kindOf(status),
      status,
      summary: `the server answered with ${describe(response)}`,
      detail: body.includes('</') ? '' : shorten(body),
      retryAfterMs: retryAfterMs(response.headers),
    };
  }
  const { orders, partialSuccess } = attempt(() => JSON.parse(body) as Reply | null) ?? {};
  return {
    refusal: undefined,
    status,
    summary: 'a partial success',
    detail: shorten(partialSuccess?.errorMessage),
    rejected: Math.max(0, Number(partialSuccess?.rejectedLogRecords) || 0),
    orders: Array.isArray(orders) ? orders : undefined,
  };
}

export const explain = ({ summary, detail }: Answer): string =>
  detail ? `${summary}: ${detail}` : summary;

/** Records were not taken, and wait for another try. */
export class RefusedError extends Error {
  readonly answer: Answer;

  constructor(answer: Answer) {
    super(explain(answer));
    this.answer = answer;
  }
}
