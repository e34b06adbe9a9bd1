// The one rule: a record is given up only when the same server is seen to take others, or an empty
// request. Anything else waits. And a bad record never holds up the rest. So a delivery
// 1. splits a refused request, until each piece is taken or is a lone line: a suspect;
// 2. after a streak of suspects sends a witness, another record, and stops if that is refused too;
// 3. puts the suspects on trial, and gives up those that are proven bad.
import { NOTICE_LOGGER } from '../../record/notice.js';
import type { LogRecord } from '../../record/record.js';
import { type Answer, explain, Refusal } from './answer.js';
import type { Endpoint } from './endpoint.js';
import { type Experience, MAX_REQUEST_CHARS } from './experience.js';
import { Suspects } from './suspects.js';
import { proveBad } from './trial.js';

/** A record this small is not too large for any server that is set up right. */
const MIN_TOO_LARGE_CHARS = 1024;
/** An outage must outlast this many deliveries before a record is suspected of causing it. */
const OUTAGE_PATIENCE = 3;
/** After this many suspects in a row, a server that has taken nothing yet must show that it works. */
const MAX_STREAK = 2;
/** The same for one that has. */
const MAX_STREAK_ONCE_WORKING = 10;

/** What a delivery needs from its caller. */
export interface DeliveryHooks {
  /** The last record that waits in the log, which may lie beyond these lines. */
  newestLine(): Promise<string | undefined>;
  /** The server has taken a request. */
  taken(answer: Answer): void;
  /** A trial takes a while, so this is the time to save what is settled. */
  beforeTrial(): Promise<void>;
}

/** Notices don't count, since a notice of a refused notice would never end. */
const countRecords = (lines: readonly string[]): number =>
  lines.filter((line) => (JSON.parse(line) as LogRecord).logger !== NOTICE_LOGGER).length;

const splitAt = (lines: string[], at: number): string[][] => [lines.slice(0, at), lines.slice(at)];

/** One try at getting some lines to the server. */
export class Delivery {
  /** The lines that need not be sent again: those taken, and those given up. */
  readonly settled = new Set<string>();
  /** How many records were given up, and the reason for the last. */
  readonly rejected = { count: 0, reason: '' };
  readonly #endpoint: Endpoint;
  readonly #experience: Experience;
  readonly #hooks: DeliveryHooks;
  readonly #suspects = new Suspects();
  /** The requests that are still to be made, in order. */
  #pieces: string[][] = [];

  constructor(endpoint: Endpoint, experience: Experience, hooks: DeliveryHooks) {
    this.#endpoint = endpoint;
    this.#experience = experience;
    this.#hooks = hooks;
  }

  /** Resolves when every line is settled, and else rejects with the reason. */
  async run(lines: string[]): Promise<void> {
    const experience = this.#experience;
    this.#pieces = experience.startsSmall ? splitAt(lines, 1) : [lines];
    try {
      const lastRefusal = await this.#sendPieces();
      if (lastRefusal) await this.#trySuspects(lastRefusal);
      experience.setbacks = 0;
      experience.startsSmall = false;
    } catch (error) {
      // To a server that limits the rate, a small request is a turn wasted.
      const isRateLimit = error instanceof Refusal && error.answer.status === 429;
      experience.startsSmall = !this.#hasTakenAny && !isRateLimit;
      experience.setbacks++;
      if (this.#unsettled(lines).length) throw error;
    }
  }

  get #hasTakenAny(): boolean {
    return this.settled.size > 0;
  }

  #unsettled(lines: readonly string[]): string[] {
    return lines.filter((line) => !this.settled.has(line));
  }

  /** Gives the answer to the last suspect. Leaves pieces unsent if the server takes nothing more. */
  async #sendPieces(): Promise<Answer | undefined> {
    let lastRefusal: Answer | undefined;
    while (this.#pieces.length) {
      const piece = this.#unsettled(this.#pieces.shift() ?? []);
      if (!piece.length) continue;
      const answer = await this.#send(piece);
      if (!answer.refusal) continue;
      if (!this.#mayBeAboutRecords(answer)) throw new Refusal(answer);
      if (piece.length > 1) {
        this.#split(piece, answer);
        continue;
      }
      lastRefusal = answer;
      this.#suspects.lines.push(...piece);
      // One huge record says nothing about how many ordinary ones fit.
      this.#experience.maxChars = MAX_REQUEST_CHARS;
      if (!(await this.#isWorthGoingOn(answer))) break;
    }
    return lastRefusal;
  }

  async #send(lines: string[]): Promise<Answer> {
    const answer = await this.#endpoint.post(lines);
    if (answer.refusal) return answer;
    for (const line of lines) this.settled.add(line);
    if (answer.rejected) this.#giveUp(Math.min(answer.rejected, countRecords(lines)), answer);
    else this.#experience.goodLine = lines[0];
    this.#suspects.markOvertaken();
    this.#hooks.taken(answer);
    return answer;
  }

  #mayBeAboutRecords({ refusal, retryAfterMs }: Answer): boolean {
    if (retryAfterMs) return false;
    return refusal !== 'outage' || this.#experience.setbacks >= OUTAGE_PATIENCE;
  }

  #split(piece: string[], { status }: Answer): void {
    // Until the server has taken something, single records find out most cheaply whether it will.
    const at = this.#hasTakenAny ? Math.floor(piece.length / 2) : 1;
    this.#pieces.unshift(...splitAt(piece, at));
    if (status !== 413 || !this.#hasTakenAny) return;
    this.#experience.maxChars = Math.min(this.#experience.maxChars, piece.join('').length / 2);
  }

  /** Asked after each suspect, so that a broken server isn't offered every record in turn. */
  async #isWorthGoingOn(answer: Answer): Promise<boolean> {
    const { streak } = this.#suspects;
    const [next, ...later] = this.#pieces.filter(({ length }) => length);
    if (this.#hasTakenAny) {
      if (!next || streak < MAX_STREAK_ONCE_WORKING) return true;
    } else if (next && streak < MAX_STREAK) {
      this.#pieces = [...splitAt(next, 1), ...later];
      return true;
    }
    const witness = await this.#findWitness(answer);
    if (!witness) return false;
    const { refusal } = await this.#send([witness]);
    return !refusal;
  }

  /** Bad records come in runs, so a witness is sought far from the suspects. */
  async #findWitness({ refusal }: Answer): Promise<string | undefined> {
    const { setbacks, goodLine } = this.#experience;
    // A repeat is weak proof: a server that knows it may answer 200 although it can't store.
    if (refusal === 'content' && this.#hasTakenAny) return goodLine;
    const isNew = (line?: string): boolean =>
      !!line && !this.settled.has(line) && !this.#suspects.lines.includes(line);
    const waiting = this.#pieces.flat().filter(isNew);
    const byChance = waiting[Math.floor(Math.random() * waiting.length)];
    const newest = await this.#hooks.newestLine();
    // The newest may be bad as well, so it is the first choice only every other time.
    return (setbacks % 2 ? [byChance, newest] : [newest, byChance]).find(isNew);
  }

  /** Gives up the suspects that are proven bad, and throws if any line is left to wait. */
  async #trySuspects(answer: Answer): Promise<void> {
    const { lines, overtaken } = this.#suspects;
    const hasStopped = this.#unsettled(this.#pieces.flat()).length > 0;
    // The last ones may have met a server that had just broken down.
    const accused = hasStopped || answer.refusal === 'outage' ? overtaken : lines;
    const proofs = this.#proofsFor(accused, answer);
    if (!accused.length || !proofs.length) throw new Refusal(answer);

    await this.#hooks.beforeTrial();
    await proveBad({
      suspects: accused,
      answer,
      offer: async (line) => !(await this.#send([line])).refusal,
      isServerWorking: () => this.#takesAnyOf(proofs),
    });
    for (const line of accused) this.settled.add(line);
    this.#giveUp(countRecords(accused), answer);
    if (hasStopped || accused.length < lines.length) throw new Refusal(answer);
  }

  /** The requests that would show that the server works, the cheapest first. */
  #proofsFor(accused: readonly string[], { refusal, status }: Answer): string[][] {
    const { goodLine } = this.#experience;
    const isContent = refusal === 'content';
    const areTooLarge =
      status === 413 && accused.every(({ length }) => length > MIN_TOO_LARGE_CHARS);
    const areFewAmongGood = isContent && this.#hasTakenAny && accused.length <= MAX_STREAK;
    const proofs: string[][] = [];
    // An empty request may never reach the server's disk, so it only settles the clear cases.
    if (areTooLarge || areFewAmongGood) proofs.push([]);
    if (goodLine && (isContent || this.#hasTakenAny)) proofs.push([goodLine]);
    return proofs;
  }

  async #takesAnyOf(requests: readonly string[][]): Promise<boolean> {
    for (const lines of requests) {
      const { refusal, rejected } = await this.#endpoint.post(lines);
      if (!refusal && !rejected) return true;
    }
    return false;
  }

  #giveUp(count: number, answer: Answer): void {
    this.rejected.count += count;
    this.rejected.reason = explain(answer);
  }
}
