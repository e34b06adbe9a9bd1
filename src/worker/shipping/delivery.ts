import { NOTICE_LOGGER } from '../../record/notice.js';
import type { LogRecord } from '../../record/record.js';
import { BadRecordFinder, type Suspect } from '../../retry/bad-record-finder.js';
import { type Answer, explain, RefusedError } from './answer.js';
import type { Endpoint } from './endpoint.js';

/** The size of a request before gzip, unless the server has found that too large. */
const MAX_REQUEST_CHARS = 512_000;
/** A record this small is not too large for any server that is set up right. */
const MIN_TOO_LARGE_CHARS = 1024;
/** After this many suspects in a row, a server that has taken nothing yet must show that it works. */
const MAX_STREAK = 2;
/** The same for one that has. */
const MAX_STREAK_ONCE_WORKING = 10;

/** Retry state, kept between deliveries. */
export interface RetryState {
  /** Shrinks when the server finds a request too large. */
  maxChars: number;
  /** The deliveries that have failed since the last whole one. */
  failures: number;
  /** The server may still be down, so one record goes ahead to find out. */
  startsSmall?: boolean;
  /** A record that the server has taken. */
  goodLine?: string;
}

export const newRetryState = (): RetryState => ({ maxChars: MAX_REQUEST_CHARS, failures: 0 });

/** What a delivery needs from its caller. */
export interface DeliveryHooks {
  /** The last record that waits in the log, which may lie beyond these lines. */
  newestLine(): Promise<string | undefined>;
  /** The server has taken a request. */
  taken(answer: Answer): void;
  /** Proving a record bad takes a while, so this is the time to save what is settled. */
  saveProgress(): Promise<void>;
}

/** Notices don't count, since a notice of a refused notice would never end. */
const countRecords = (lines: readonly string[]): number =>
  lines.filter((line) => (JSON.parse(line) as LogRecord).logger !== NOTICE_LOGGER).length;

const answerTo = ({ error }: Suspect<string>): Answer => (error as RefusedError).answer;

const isTooLarge = (suspect: Suspect<string>): boolean =>
  answerTo(suspect).status === 413 && suspect.item.length > MIN_TOO_LARGE_CHARS;

/** One try at getting some lines to the server. */
export class Delivery {
  /** The lines that need not be sent again: those taken, and those given up. */
  readonly settled = new Set<string>();
  /** How many records were given up, and the reason for the last. */
  readonly rejected = { count: 0, reason: '' };
  readonly #endpoint: Endpoint;
  readonly #retry: RetryState;
  readonly #hooks: DeliveryHooks;
  #savedCount = 0;

  constructor(endpoint: Endpoint, retry: RetryState, hooks: DeliveryHooks) {
    this.#endpoint = endpoint;
    this.#retry = retry;
    this.#hooks = hooks;
  }

  /** Resolves when every line is settled, and else rejects with the reason. */
  async run(lines: string[]): Promise<void> {
    const retry = this.#retry;
    const finder = this.#createFinder();
    finder.failures = retry.failures;
    finder.add(lines);
    try {
      await finder.pass(retry.startsSmall);
      if (finder.refusal) throw finder.refusal.error;
      retry.failures = 0;
      retry.startsSmall = false;
    } catch (error) {
      // To a server that limits the rate, a small request is a turn wasted.
      const isRateLimit = error instanceof RefusedError && error.answer.status === 429;
      retry.startsSmall = !this.#hasTakenAny && !isRateLimit;
      retry.failures++;
      throw error;
    }
  }

  get #hasTakenAny(): boolean {
    return this.settled.size > 0;
  }

  #createFinder(): BadRecordFinder<string> {
    return new BadRecordFinder({
      send: (lines) => this.#send(lines),
      kindOf: (error) =>
        error instanceof RefusedError && !error.answer.retryAfterMs
          ? error.answer.refusal
          : undefined,
      probe: (suspects) => this.#probe(suspects),
      isLongStreak: (count) => count >= (this.#hasTakenAny ? MAX_STREAK_ONCE_WORKING : MAX_STREAK),
      newest: async () => {
        const line = await this.#hooks.newestLine();
        return line && !this.settled.has(line) ? line : undefined;
      },
      onGivenUp: (suspect) => {
        this.settled.add(suspect.item);
        this.#reject(countRecords([suspect.item]), answerTo(suspect));
      },
    });
  }

  async #send(lines: readonly string[]): Promise<void> {
    const retry = this.#retry;
    const answer = await this.#endpoint.post(lines);
    if (answer.status === 413 && this.#hasTakenAny) {
      const half = Math.min(retry.maxChars, lines.join('').length / 2);
      // One huge record says nothing about how many ordinary ones fit.
      retry.maxChars = lines.length > 1 ? half : MAX_REQUEST_CHARS;
    }
    if (answer.refusal) throw new RefusedError(answer);
    for (const line of lines) this.settled.add(line);
    if (answer.rejected) this.#reject(Math.min(answer.rejected, countRecords(lines)), answer);
    else retry.goodLine = lines[0];
    this.#hooks.taken(answer);
  }

  /** Sends an empty request, or a record that the server has taken before. */
  async #probe(suspects: readonly Suspect<string>[]): Promise<boolean> {
    const { goodLine } = this.#retry;
    const isContent = suspects.every(({ kind }) => kind === 'content');
    const areFewAmongGood = isContent && this.#hasTakenAny && suspects.length <= MAX_STREAK;
    const probes: string[][] = [];
    // An empty request may never reach the server's disk, so it only settles the clear cases.
    if (areFewAmongGood || suspects.every(isTooLarge)) probes.push([]);
    if (goodLine && (isContent || this.#hasTakenAny)) probes.push([goodLine]);

    if (this.settled.size > this.#savedCount) await this.#hooks.saveProgress();
    this.#savedCount = this.settled.size;
    for (const lines of probes) {
      const { refusal, rejected } = await this.#endpoint.post(lines);
      if (!refusal && !rejected) return true;
    }
    return false;
  }

  #reject(count: number, answer: Answer): void {
    this.rejected.count += count;
    this.rejected.reason = explain(answer);
  }
}
