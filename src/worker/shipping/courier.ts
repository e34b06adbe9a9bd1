import type { EngineSettings, Host, ShipSpec } from '../../protocol/messages.js';
import { NOTICE_LOGGER } from '../../record/notice.js';
import type { LogRecord } from '../../record/record.js';
import { withTimeout } from '../timers.js';
import { type Answer, send } from './send.js';

const MAX_REQUEST_CHARS = 512_000;
const TIMEOUT_MS = 10_000;
const MAX_TIMEOUT_MS = 60_000;
/** This many records refused one by one, and the newest as well, and the fault is the server's. */
const MAX_SUSPECTS = 3;
/** The answers after which records are kept. OTLP allows a retry after the last four only. */
const OTLP_KEPT_STATUSES = [0, 200, 401, 403, 429, 502, 503, 504];

/** The server did not take a shipment, which is to be tried again. */
export class Refusal extends Error {
  readonly retryAfterMs: number;

  constructor({ description, retryAfterMs }: Answer) {
    super(`the server answered with ${description}`);
    this.retryAfterMs = retryAfterMs;
  }
}

/** A notice of a refused notice would never end. */
const countRecords = (lines: readonly string[]): number =>
  lines.filter((line) => (JSON.parse(line) as LogRecord).logger !== NOTICE_LOGGER).length;

/** Gets one log's shipments to the server, and learns what that server takes. */
export class Courier {
  /** Shrinks when the server finds a request too large. */
  maxChars = MAX_REQUEST_CHARS;
  private refusesGzip = false;
  private staleHeaders = false;
  private timeoutMs = TIMEOUT_MS;
  private readonly log: string;
  private readonly host: Host;

  /** `log` is the one whose headers the page is asked for. */
  constructor(log: string, host: Host) {
    this.log = log;
    this.host = host;
  }

  /** Resolves with the number of records that can never pass, once the server has all the others. */
  async deliver(
    lines: readonly string[],
    spec: ShipSpec,
    app: EngineSettings['app'],
  ): Promise<number> {
    const pieces = lines.length ? [lines] : [];
    const suspects: string[] = [];
    let doubt: Answer | undefined;
    let anyTaken = false;
    let rejected = 0;
    const takesNewest = async (): Promise<boolean> =>
      (await this.post(lines.slice(-1), spec, app)).accepted;
    for (let piece; (piece = pieces.shift());) {
      const answer = await this.post(piece, spec, app);
      const { status } = answer;
      const isMalformed = spec.format !== 'otlp' && (status === 400 || status === 422);
      if (answer.accepted) {
        anyTaken = true;
        rejected += answer.rejected && Math.min(answer.rejected, countRecords(piece));
        if (answer.orders) void this.host({ type: 'orders', log: this.log, orders: answer.orders });
      } else if ((status === 413 || isMalformed) && piece.length > 1) {
        if (!isMalformed) this.maxChars = Math.min(this.maxChars, piece.join('').length / 2);
        pieces.unshift(piece.slice(0, piece.length >> 1), piece.slice(piece.length >> 1));
      } else if (status === 413) {
        // One huge record says nothing about how many ordinary ones fit.
        this.maxChars = MAX_REQUEST_CHARS;
        rejected += countRecords(piece);
      } else if (
        isMalformed &&
        (suspects.length < MAX_SUSPECTS || (anyTaken ||= await takesNewest()))
      ) {
        suspects.push(...piece);
        doubt = answer;
      } else if (spec.format === 'otlp' && !OTLP_KEPT_STATUSES.includes(status)) {
        rejected += countRecords(piece);
      } else throw new Refusal(answer);
    }
    // A record is only given up when the server has shown that it takes others.
    if (doubt && !anyTaken) throw new Refusal(doubt);
    return rejected + countRecords(suspects);
  }

  private async post(
    lines: readonly string[],
    spec: ShipSpec,
    app: EngineSettings['app'],
  ): Promise<Answer> {
    const { timeoutMs, staleHeaders: refresh } = this;
    const headers = await withTimeout(
      this.host({ type: 'headers', log: this.log, url: spec.url, refresh }),
      TIMEOUT_MS,
    );
    if (!headers) throw new Error('ship.headers gave no answer');
    const compress = spec.compress && !this.refusesGzip;
    // Stays raised if this request fails, so that a slow server is given longer each time.
    this.timeoutMs = Math.min(timeoutMs * 1.5, MAX_TIMEOUT_MS);
    const answer = await send({ spec: { ...spec, compress }, lines, headers, app, timeoutMs });
    this.timeoutMs = TIMEOUT_MS;
    this.staleHeaders = answer.status === 401 || answer.status === 403;
    if (answer.status === 415 && compress) this.refusesGzip = true;
    else if (!this.staleHeaders || refresh) return answer;
    return this.post(lines, spec, app);
  }
}
