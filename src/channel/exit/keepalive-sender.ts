import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import { ownFetch } from '../../platform/own-fetch.js';
import type { Batch } from '../../protocol/messages.js';
import { isAcknowledgement } from '../../protocol/receipt.js';
import {
  type HeaderValues,
  isSelected,
  markPartial,
  type ShipSpec,
} from '../../protocol/shipping.js';
import { type Chunk, entriesOf, weightOf, wireLine } from '../../record/chunk.js';
import { headersNow, type LogHandle } from '../log-handle.js';

/** Half of the 64 KiB that all of a page's `keepalive` requests share, the app's included. */
const MAX_KEEPALIVE_BYTES = 32_768;
/** About what fits into that once it is gzipped. */
const MAX_RECENT_CHARS = 500_000;
/** Each chunk has sources of its own, which count for small ones. */
const CHUNK_WEIGHT_CHARS = 300;

/** A batch's records of one log. */
interface Recent {
  log: string;
  batch: number;
  chunk: Chunk;
  isSent?: boolean;
}

/** The body of one request. */
export interface Payload {
  lines: string[];
  body: Uint8Array<ArrayBuffer>;
  /** Those that say how the body is encoded. */
  headers?: HeaderValues;
}

/** How lines become requests, and what follows an acknowledgement. */
export interface SendPolicy {
  pack(lines: string[], roomBytes: number, log: LogHandle): Payload[];
  acknowledged?(log: string, lines: string[]): void;
}

export const plainPayload = (lines: string[]): Payload => ({
  lines,
  body: new TextEncoder().encode(lines.join('')),
});

/** A payload with as many of the newest lines as fit. */
export function fit(lines: string[], roomBytes: number, encode = plainPayload): Payload[] {
  for (let rest = lines; rest.length; rest = rest.slice(Math.ceil(rest.length / 8))) {
    const payload = encode(rest);
    if (payload.body.length <= roomBytes) return [payload];
  }
  return [];
}

const PLAIN: SendPolicy = { pack: (lines, roomBytes) => fit(lines, roomBytes) };

const charsOf = ({ chunk }: Recent): number => weightOf(chunk) + CHUNK_WEIGHT_CHARS;

/** Says whether the server has acknowledged it. Never rejects. */
async function post(spec: ShipSpec, given: HeaderValues, payload: Payload): Promise<boolean> {
  try {
    const response = await ownFetch(spec.url, {
      method: 'POST',
      headers: { 'content-type': 'application/x-ndjson', ...given, ...payload.headers },
      body: payload.body,
      credentials: spec.credentials,
      keepalive: true,
      redirect: 'manual',
    });
    return isAcknowledgement(response, await response.text());
  } catch {
    return false;
  }
}

/** Sends the newest unshipped records from the page as it goes, since many visitors never return. */
export class KeepaliveSender {
  /** The page's own copy of its newest records that are not known to be shipped. */
  #recent: Recent[] = [];
  #chars = 0;
  #lastBatch = 0;
  #bytesUnderWay = 0;

  /** Gets the batches in their order, some of them more than once. */
  remember({ number, parts }: Batch): void {
    if (number <= this.#lastBatch) return;
    this.#lastBatch = number;
    for (const { log, chunk } of parts) {
      if (!chunk || log.ship?.format !== 'ndjson' || log.consent) continue;
      const recent = { log: log.rules.file, batch: number, chunk };
      this.#recent.push(recent);
      this.#chars += charsOf(recent);
    }
    // Cut seldom and far, since this is on the path of every record.
    if (this.#chars > 2 * MAX_RECENT_CHARS) this.#keep(() => true);
  }

  /** The server has the log's records up to that batch. */
  shipped(name: string, through: number): void {
    this.#keep(({ log, batch }) => log !== name || batch > through);
  }

  /** None of the records so far may be sent. */
  forget(): void {
    this.#keep(() => false);
  }

  /** Resolves when the answers are in, which only a page that lives on will see. */
  send(logs: readonly LogHandle[], policy = PLAIN): Promise<unknown> {
    this.#keep(() => true);
    return outsideZone(() => Promise.allSettled(logs.map((log) => this.#sendLog(log, policy))));
  }

  async #sendLog(log: LogHandle, policy: SendPolicy): Promise<void> {
    const { rules, ship } = log.spec;
    if (ship?.format !== 'ndjson') return;
    const unsent = this.#recent.filter((recent) => recent.log === rules.file && !recent.isSent);
    const lines = unsent
      .flatMap(({ chunk }) => entriesOf(chunk))
      .filter(({ source }) => source && isSelected(source, ship))
      .map((entry) => markPartial(wireLine(entry), ship));
    const headers = lines.length && attempt(() => headersNow(log));
    if (!headers) return;

    const payloads = policy.pack(lines, MAX_KEEPALIVE_BYTES - this.#bytesUnderWay, log);
    const markSent = (isSent: boolean): void => {
      for (const recent of unsent) recent.isSent = isSent;
    };
    markSent(payloads.length > 0);
    await Promise.all(
      payloads.map(async (payload) => {
        this.#bytesUnderWay += payload.body.length;
        const isAcknowledged = await post(ship, headers, payload);
        this.#bytesUnderWay -= payload.body.length;
        if (isAcknowledged) policy.acknowledged?.(rules.file, payload.lines);
        else markSent(false);
      }),
    );
  }

  /** Keeps the newest of those that pass the test. */
  #keep(test: (recent: Recent) => boolean): void {
    const kept: Recent[] = [];
    this.#chars = 0;
    for (const recent of this.#recent.filter(test).reverse()) {
      if (this.#chars > MAX_RECENT_CHARS) break;
      kept.push(recent);
      this.#chars += charsOf(recent);
    }
    this.#recent = kept.reverse();
  }
}
