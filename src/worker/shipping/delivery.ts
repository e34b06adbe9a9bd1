// The one rule: a record is given up only when the same server is seen to take others, or an empty
// request. Anything else waits. And a bad record never holds up the rest.
import { NOTICE_LOGGER } from '../../record/notice.js';
import type { LogRecord } from '../../record/record.js';
import { type Answer, explain, Refusal } from './answer.js';
import type { Endpoint } from './endpoint.js';
import { proveBad } from './trial.js';

export const MAX_REQUEST_CHARS = 512_000;
/** A record this small is not too large for any server that is set up right. */
const MIN_TOO_LARGE_CHARS = 1024;
/** An outage must outlast this many deliveries before a record is suspected of causing it. */
const OUTAGE_PATIENCE = 3;
/** After this many lone records in a row are refused, the server must show that it works. */
const MAX_STREAK = 2;
const MAX_STREAK_ONCE_WORKING = 10;

/** What one delivery to a server leaves for the next to know. */
export interface Experience {
  /** Shrinks when the server finds a request too large. */
  maxChars: number;
  /** The deliveries that have failed since the last whole one. */
  setbacks: number;
  /** Nothing got through last time, so one record goes ahead to see if that has changed. */
  startsSmall?: boolean;
  /** A record that the server has taken. */
  goodLine?: string;
}

/** What a delivery needs from its caller. */
export interface DeliveryHooks {
  /** The last record that waits in the log, which may lie beyond these lines. */
  newestLine(): Promise<string | undefined>;
  /** The server has taken a request. */
  taken(answer: Answer): void;
  /** Nothing more is taken for a while. */
  pausing(): Promise<void>;
}

/** A notice of a refused notice would never end. */
const countRecords = (lines: readonly string[]): number =>
  lines.filter((line) => (JSON.parse(line) as LogRecord).logger !== NOTICE_LOGGER).length;

/** One try at getting some lines to the server. A refused request is split to find out why. */
export class Delivery {
  /** The lines that need not be sent again: those taken, and those given up. */
  readonly settled = new Set<string>();
  /** How many records were given up, and the reason for the last. */
  readonly rejected = { count: 0, reason: '' };
  readonly #endpoint: Endpoint;
  readonly #experience: Experience;
  readonly #hooks: DeliveryHooks;
  /** The requests that are still to be made, in order. */
  #pieces: string[][] = [];
  /** The lines that were refused when sent alone. */
  readonly #suspects: string[] = [];
  /** How many of them were refused before the server last took something. */
  #overtaken = 0;

  constructor(endpoint: Endpoint, experience: Experience, hooks: DeliveryHooks) {
    this.#endpoint = endpoint;
    this.#experience = experience;
    this.#hooks = hooks;
  }

  /** Resolves when every line is settled, and else rejects with the reason. */
  async run(lines: string[]): Promise<void> {
    const experience = this.#experience;
    this.#pieces = experience.startsSmall ? [lines.slice(0, 1), lines.slice(1)] : [lines];
    try {
      const refusal = await this.#sendPieces();
      if (refusal) await this.#judgeSuspects(refusal);
      experience.setbacks = 0;
      experience.startsSmall = false;
    } catch (error) {
      // To a server that limits the rate, a small request is a turn wasted.
      const isRateLimit = error instanceof Refusal && error.answer.status === 429;
      experience.startsSmall = !this.settled.size && !isRateLimit;
      experience.setbacks++;
      if (lines.some((line) => !this.settled.has(line))) throw error;
    }
  }

  /** Gives the answer to the last suspect. Leaves pieces unsent if the server takes nothing more. */
  async #sendPieces(): Promise<Answer | undefined> {
    let lastRefusal: Answer | undefined;
    while (this.#pieces.length) {
      const piece = this.#pieces.shift()?.filter((line) => !this.settled.has(line)) ?? [];
      if (!piece.length) continue;
      const answer = await this.#send(piece);
      if (!answer.refusal) continue;
      if (!this.#mayBeAboutRecords(answer)) throw new Refusal(answer);
      if (piece.length > 1) {
        this.#split(piece, answer);
        continue;
      }
      lastRefusal = answer;
      if (!(await this.#suspect(piece, answer))) break;
    }
    return lastRefusal;
  }

  async #send(lines: string[]): Promise<Answer> {
    const answer = await this.#endpoint.post(lines);
    if (answer.refusal) return answer;
    for (const line of lines) this.settled.add(line);
    if (answer.rejected) this.#giveUp(Math.min(answer.rejected, countRecords(lines)), answer);
    else this.#experience.goodLine = lines[0];
    this.#overtaken = this.#suspects.length;
    this.#hooks.taken(answer);
    return answer;
  }

  #mayBeAboutRecords({ refusal, retryAfterMs }: Answer): boolean {
    if (retryAfterMs) return false;
    return refusal !== 'outage' || this.#experience.setbacks >= OUTAGE_PATIENCE;
  }

  /** Until the server has taken something, single records find out most cheaply whether it will. */
  #split(piece: string[], { status }: Answer): void {
    const at = this.settled.size ? piece.length >> 1 : 1;
    this.#pieces.unshift(piece.slice(0, at), piece.slice(at));
    if (status !== 413 || !this.settled.size) return;
    this.#experience.maxChars = Math.min(this.#experience.maxChars, piece.join('').length / 2);
  }

  /** Sets a refused line aside, and says whether it is worth going on. */
  async #suspect(lone: string[], { refusal }: Answer): Promise<boolean> {
    this.#suspects.push(...lone);
    // One huge record says nothing about how many ordinary ones fit.
    this.#experience.maxChars = MAX_REQUEST_CHARS;
    const streak = this.#suspects.length - this.#overtaken;
    const [next = [], ...later] = this.#pieces.filter(({ length }) => length);
    const isWorking = this.settled.size > 0;
    if (isWorking && (streak < MAX_STREAK_ONCE_WORKING || !next.length)) return true;
    if (!isWorking && streak < MAX_STREAK && next.length) {
      this.#pieces = [next.slice(0, 1), next.slice(1), ...later];
      return true;
    }
    // Bad records come in runs, so the proof is sought far from here.
    const witness = await this.#findWitness(refusal === 'content');
    return !!witness && !(await this.#send([witness])).refusal;
  }

  /** A repeat is weak proof: a server that knows it may answer 200 although it can't store. */
  async #findWitness(mayRepeat: boolean): Promise<string | undefined> {
    const { setbacks, goodLine } = this.#experience;
    if (mayRepeat && this.settled.size) return goodLine;
    const isNew = (line?: string): boolean =>
      !!line && !this.settled.has(line) && !this.#suspects.includes(line);
    const waiting = this.#pieces.flat().filter(isNew);
    const anyWaiting = waiting[Math.floor(Math.random() * waiting.length)];
    const newest = await this.#hooks.newestLine();
    // The newest may be bad as well, so every other try takes one by chance.
    return (setbacks % 2 ? [anyWaiting, newest] : [newest, anyWaiting]).find(isNew);
  }

  /** Gives up the suspects that are proven bad, and throws if any line is left to wait. */
  async #judgeSuspects(answer: Answer): Promise<void> {
    const hasStopped = this.#pieces.flat().some((line) => !this.settled.has(line));
    const needsOvertaking = hasStopped || answer.refusal === 'outage';
    const suspects = this.#suspects.slice(0, needsOvertaking ? this.#overtaken : undefined);
    const proofs = this.#proofsFor(suspects, answer);
    if (!suspects.length || !proofs.length) throw new Refusal(answer);

    await this.#hooks.pausing();
    await proveBad({
      suspects,
      answer,
      offer: async (line) => !(await this.#send([line])).refusal,
      isServerWorking: async () => {
        for (const lines of proofs) {
          const { refusal, rejected } = await this.#endpoint.post(lines);
          if (!refusal && !rejected) return true;
        }
        return false;
      },
    });
    for (const line of suspects) this.settled.add(line);
    this.#giveUp(countRecords(suspects), answer);
    if (hasStopped || suspects.length < this.#suspects.length) throw new Refusal(answer);
  }

  /** The requests that would show that the server works. An empty one may never reach its disk. */
  #proofsFor(suspects: readonly string[], { refusal, status }: Answer): string[][] {
    const { goodLine } = this.#experience;
    const isWorking = this.settled.size > 0;
    const isContent = refusal === 'content';
    const isTooLarge =
      status === 413 && suspects.every(({ length }) => length > MIN_TOO_LARGE_CHARS);
    const proofs: string[][] = [];
    if (isTooLarge || (isContent && isWorking && suspects.length <= MAX_STREAK)) proofs.push([]);
    if (goodLine && (isContent || isWorking)) proofs.push([goodLine]);
    return proofs;
  }

  #giveUp(count: number, answer: Answer): void {
    this.rejected.count += count;
    this.rejected.reason = explain(answer);
  }
}
