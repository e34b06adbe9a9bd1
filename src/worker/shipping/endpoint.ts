import { ownFetch } from '../../platform/own-fetch.js';
import { markPartial, type ShipSpec } from '../../protocol/shipping.js';
import type { AppInfo } from '../../record/event.js';
import type { LogRecord } from '../../record/record.js';
import { gzip } from '../gzip.js';
import { type Answer, readAnswer } from './answer.js';
import type { HeaderSource } from './header-source.js';
import { forbidsRetry, toOtlp } from './otlp.js';

/** Below this size, gzip saves less than it costs. */
const MIN_GZIP_CHARS = 1024;
const FIRST_TIMEOUT_MS = 10_000;
const MAX_TIMEOUT_MS = 60_000;
/** The slowest upload that is given time to finish. */
const SLOWEST_BYTES_PER_MS = 10;

/** The request's body before any gzip, and whether it gets that. */
interface Payload {
  text: string;
  isGzipped: boolean;
}

/**
 * A server as one log sees it. It posts lines, and sees to the refusals that are about the request
 * and not its records: a stale token, or gzip.
 */
export class Endpoint {
  spec: ShipSpec;
  /** The page's, for records that don't name their own. */
  app: AppInfo | undefined;
  /** Undefined until the server has shown it. */
  takesGzip: boolean | undefined;
  readonly headers: HeaderSource;
  #isTokenStale = false;
  /** It has refused an empty OTLP request, and taken nothing since. */
  #wasBroken = false;
  #timeoutMs = FIRST_TIMEOUT_MS;
  #isClosed = false;
  readonly #underWay = new Set<AbortController>();

  constructor(spec: ShipSpec, headers: HeaderSource) {
    this.spec = spec;
    this.headers = headers;
  }

  /** Rejects only when `ship.headers` fails, or the endpoint is closed. */
  async post(lines: readonly string[]): Promise<Answer> {
    const text = this.#encode(lines);
    const mayGzip =
      this.spec.compress && this.takesGzip !== false && !!globalThis.CompressionStream;
    const isGzipped = mayGzip && text.length >= MIN_GZIP_CHARS;
    const answer = await this.#postLines(lines.length, { text, isGzipped });
    if (!isGzipped) return answer;
    if (!answer.refusal) this.takesGzip = true;
    if (!this.#mayBeAboutGzip(answer)) return answer;

    const plain = await this.#postLines(lines.length, { text, isGzipped: false });
    if (plain.refusal) return plain;
    // A server that has taken gzip before is given one more chance.
    this.takesGzip = this.takesGzip ? undefined : false;
    return plain;
  }

  /** Ends the requests under way, and begins no other. */
  close(): void {
    this.#isClosed = true;
    for (const request of this.#underWay) request.abort();
  }

  #encode(lines: readonly string[]): string {
    if (this.spec.format !== 'otlp')
      return lines.map((line) => markPartial(line, this.spec)).join('');
    const records = lines.map((line) => JSON.parse(line) as LogRecord);
    return toOtlp(records, this.app);
  }

  /** A preflight that doesn't allow `Content-Encoding` looks just like a network that is down. */
  #mayBeAboutGzip({ refusal, status, isBlocked }: Answer): boolean {
    if (isBlocked) return !this.spec.url.startsWith(`${origin}/`);
    return !!refusal && refusal !== 'outage' && status !== 413;
  }

  /** OTLP forbids most retries. That holds where the server works, which an empty request shows. */
  async #postLines(count: number, payload: Payload): Promise<Answer> {
    const answer = await this.#postWithToken(payload);
    if (!answer.refusal) this.#wasBroken = false;
    if (this.spec.format !== 'otlp' || !count || !forbidsRetry(answer)) return answer;

    const wasBroken = this.#wasBroken;
    const { refusal } = await this.#postWithToken({ ...payload, text: this.#encode([]) });
    this.#wasBroken = !!refusal;
    if (refusal) return answer;
    // It may have been mended between the two requests.
    if (wasBroken) return this.#postLines(count, payload);
    return { ...answer, refusal: undefined, rejected: count };
  }

  async #postWithToken(payload: Payload): Promise<Answer> {
    const refresh = this.#isTokenStale;
    const answer = await this.#request(payload, await this.headers.get(refresh));
    this.#isTokenStale = answer.status === 401 || answer.status === 403;
    return this.#isTokenStale && !refresh ? this.#postWithToken(payload) : answer;
  }

  async #request({ text, isGzipped }: Payload, given: Record<string, string>): Promise<Answer> {
    const { url, format, credentials } = this.spec;
    const headers = new Headers(given);
    const type = format === 'otlp' ? 'application/json' : 'application/x-ndjson';
    if (!headers.has('content-type')) headers.set('content-type', type);
    if (isGzipped) headers.set('content-encoding', 'gzip');
    const body = isGzipped ? await gzip(text) : text;
    if (this.#isClosed) throw new Error('shipping has been turned off');

    const request = new AbortController();
    const { signal } = request;
    const uploadMs = body.length / SLOWEST_BYTES_PER_MS;
    const timer = setTimeout(() => request.abort(), this.#timeoutMs + uploadMs);
    this.#underWay.add(request);
    try {
      // Followed, a redirect to a sign-in page would become a GET that ends in a 200.
      const init = {
        method: 'POST',
        headers,
        body,
        credentials,
        signal,
        redirect: 'manual',
      } as const;
      const answer = await readAnswer(await ownFetch(url, init));
      this.#timeoutMs = FIRST_TIMEOUT_MS;
      return answer;
    } catch (error) {
      // A slow server is given longer each time.
      this.#timeoutMs = Math.min(this.#timeoutMs * 1.5, MAX_TIMEOUT_MS);
      const isBlocked = !signal.aborted;
      const detail = isBlocked ? (error as Error)?.message : '';
      return { refusal: 'outage', status: 0, summary: 'no answer', detail, isBlocked };
    } finally {
      clearTimeout(timer);
      this.#underWay.delete(request);
    }
  }
}
