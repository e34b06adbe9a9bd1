import type { Host } from '../../protocol/messages.js';
import type { HeaderValues } from '../../protocol/shipping.js';
import { withTimeout } from '../timers.js';

const PATIENCE_MS = 10_000;
/** A page that takes longer may be hanging, which is just when its records are wanted. */
const PATIENCE_WITH_FALLBACK_MS = 1000;
const EARLY_QUESTION_DELAY_MS = 250;

/** Gets the headers of one open log, which are never stored. */
export class HeaderSource {
  readonly #ask: (refresh: boolean) => ReturnType<Host>;
  #hasHeaders = false;
  #last: HeaderValues | undefined;
  #earlyQuestion: ReturnType<typeof setTimeout> | undefined;

  constructor(host: Host, log: string, url: string) {
    this.#ask = (refresh) => host({ type: 'headers', log, url, refresh });
  }

  configure(headers: HeaderValues | 'function' | undefined): void {
    this.#hasHeaders = !!headers;
    if (headers !== 'function') this.#last = headers;
  }

  /** `refresh` says that the server has refused the last ones. */
  async get(refresh: boolean): Promise<HeaderValues> {
    clearTimeout(this.#earlyQuestion);
    if (!this.#hasHeaders) return {};
    const fallback = refresh ? undefined : this.#last;
    const patienceMs = fallback ? PATIENCE_WITH_FALLBACK_MS : PATIENCE_MS;
    const headers = (await withTimeout(this.#ask(refresh), patienceMs)) ?? fallback;
    if (!headers) throw new Error('ship.headers gave no answer');
    this.#last = headers;
    return headers;
  }

  /** Asks soon, so that there is something to fall back on by the first request. */
  prepare(): void {
    if (!this.#hasHeaders || this.#last) return;
    const ask = (): void => void this.get(false).catch(() => {});
    this.#earlyQuestion ??= setTimeout(ask, EARLY_QUESTION_DELAY_MS);
  }
}
