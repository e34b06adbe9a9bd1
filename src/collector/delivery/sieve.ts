// The one rule of every destination: a record is given up only when the destination is seen to take
// others while it refuses that one. No error code can tell as much, since a missing partition and a
// broken constraint look the same.
import { describe } from '../trouble.js';
import { PartlyWrittenError, RefusedRecordError, type WriteResult } from './destination.js';

/** An item that was refused on its own, and why. */
export interface Refused<Item> {
  readonly item: Item;
  reason: RefusedRecordError;
}

/** What a sieve writes to, and tells of each item's fate. */
export interface SieveTarget<Item> {
  write(items: readonly Item[]): Promise<void | WriteResult>;
  /** Shows that the target works when there is nothing else to send. Gives an item it would take. */
  rehearse(refused: readonly Refused<Item>[]): Promise<Item | undefined>;
  /** Whether taking one item says anything against another that was refused. */
  isWitness?(taken: Item, refused: Refused<Item>): boolean;
  onTaken(items: readonly Item[]): void;
  onGivenUp(item: Item, reason: RefusedRecordError): void;
}

interface Suspect<Item> extends Refused<Item> {
  /** How often the target took another item, and then refused this one again. */
  proofs: number;
}

/**
 * A plain failure that follows one item while others pass. A flaky target looks the same, so the
 * item waits aside like a refused one, but is never given up.
 */
class UnexplainedError extends RefusedRecordError {}

const isUnexplained = ({ reason }: Refused<unknown>): boolean => reason instanceof UnexplainedError;

const randomIndex = ({ length }: readonly unknown[]): number => Math.floor(Math.random() * length);

/** One proof could be a target that comes and goes, so more are sought while there are others to send. */
const PROOFS_SOUGHT = 3;
/** A target that refuses everything costs a request an item, so a pass ends early. */
const MAX_FRUITLESS_MS = 2000;
/** How many suspects a pass tries again, to learn whether the target is mended. */
const RETRIES_A_PASS = 3;
/** After this many failed passes in a row, it asks whether one of the items is the cause. */
const FAILURES_BEFORE_DOUBT = 3;
const MAX_BATCH_ITEMS = 10_000;

/** Gets items to a target. Those that it refuses wait aside, so that they hold up no others. */
export class Sieve<Item> {
  private queue: Item[] = [];
  private suspects: Suspect<Item>[] = [];
  private failuresInARow = 0;
  /** While set, a batch that fails in any way is halved like a refused one. */
  private doubtsFailures = false;

  constructor(private readonly target: SieveTarget<Item>) {}

  /** The items that are neither taken nor given up. */
  get waiting(): Item[] {
    return [...this.suspects.map(({ item }) => item), ...this.queue];
  }

  /** Why items wait aside, if any do. */
  get refusal(): RefusedRecordError | undefined {
    return this.suspects.at(-1)?.reason;
  }

  add(items: readonly Item[]): void {
    this.queue = this.queue.concat(items);
  }

  /** For when no pass is under way. */
  remove(isGone: (item: Item) => boolean): void {
    this.queue = this.queue.filter((item) => !isGone(item));
    this.suspects = this.suspects.filter(({ item }) => !isGone(item));
  }

  /** Sends what can be sent. Rejects if the target fails in a way that is no refusal. */
  async pass(): Promise<void> {
    try {
      await this.sift();
    } catch (error) {
      this.failuresInARow++;
      if (this.failuresInARow < FAILURES_BEFORE_DOUBT) throw error;
      if (!(await this.takesOne())) throw error;
      this.doubtsFailures = true;
      await this.sift();
    } finally {
      this.doubtsFailures = false;
    }
  }

  private async sift(): Promise<void> {
    // Proofs from a pass that broke off are void: the target was seen to fail since.
    for (const suspect of this.suspects) suspect.proofs = 0;
    await this.retrySome();
    do {
      await this.sendQueue();
      const isCutShort = this.queue.length > 0;
      await this.rehearse();
      if (isCutShort) break;
    } while (this.queue.length);
    await this.giveUp(1);
  }

  /** Whether the target, which fails on the queue as a whole, takes one item from it. */
  private async takesOne(): Promise<boolean> {
    if (this.queue.length < 2) return false;
    const index = randomIndex(this.queue);
    const outcome = await this.offer(this.queue.slice(index, index + 1), true);
    if (outcome instanceof RefusedRecordError) return false;
    this.queue.splice(index, 1);
    return true;
  }

  /** A refused batch is halved until the items that are refused on their own are found. */
  private async sendQueue(): Promise<void> {
    let setAsideCount = 0;
    let lastTaken: Item | undefined;
    let deadline = performance.now() + MAX_FRUITLESS_MS;
    let count = MAX_BATCH_ITEMS;
    let wasSplit = false;
    while (this.queue.length && (count > 1 || performance.now() < deadline)) {
      const part = this.queue.slice(0, count);
      const outcome = await this.offer(part);
      if (outcome instanceof RefusedRecordError) {
        wasSplit ||= part.length > 1;
        count = Math.ceil(part.length / 2);
        if (part.length > 1) continue;
        this.setAside(outcome);
        setAsideCount++;
        continue;
      }
      this.queue.splice(0, part.length);
      count = Math.min(count * 2, MAX_BATCH_ITEMS);
      deadline = performance.now() + MAX_FRUITLESS_MS;
      if (outcome?.stored === 0) continue;
      if (wasSplit) lastTaken = part.at(-1);
      await this.confront(part.at(-1));
    }
    // The last of a batch has no later witness. But if nothing else explains the batch's refusal,
    // it was refused both before and after the others were taken.
    const [suspect, ...others] = this.suspects;
    const isOnlyCause = setAsideCount === 1 && !others.length && !this.queue.length;
    if (isOnlyCause && suspect?.proofs === 0) await this.confront(lastTaken);
  }

  private setAside(reason: RefusedRecordError): void {
    for (const item of this.queue.splice(0, 1)) this.suspects.push({ item, reason, proofs: 0 });
  }

  /** Gives the refusal, if there is one. What was written in part leaves the queue. */
  private async offer(
    items: Item[],
    doubtsFailure = this.doubtsFailures,
  ): Promise<RefusedRecordError | WriteResult | undefined> {
    try {
      const result = await this.target.write(items);
      this.noteTaken(items);
      return result ?? undefined;
    } catch (error) {
      const cause = error instanceof PartlyWrittenError ? this.settlePart(error) : error;
      if (cause instanceof RefusedRecordError) return cause;
      if (doubtsFailure) return new UnexplainedError(describe(cause));
      throw cause;
    }
  }

  private noteTaken(items: readonly Item[]): void {
    this.failuresInARow = 0;
    this.target.onTaken(items);
  }

  private settlePart({ written, cause }: PartlyWrittenError<Item>): unknown {
    const taken = new Set(written);
    this.remove((item) => taken.has(item));
    this.noteTaken(written);
    return cause;
  }

  /** The target has just taken `witness`. Each suspect that it now refuses again has one more proof. */
  private async confront(witness: Item | undefined): Promise<void> {
    if (witness === undefined) return;
    const accused = this.suspects.filter(
      (suspect) => !isUnexplained(suspect) && (this.target.isWitness?.(witness, suspect) ?? true),
    );
    for (const suspect of accused) {
      if (await this.retry(suspect)) return;
      suspect.proofs++;
    }
    await this.giveUp(PROOFS_SOUGHT);
  }

  private async rehearse(): Promise<void> {
    for (let round = 0; round < PROOFS_SOUGHT; round++) {
      const refused = this.suspects.filter((suspect) => !isUnexplained(suspect));
      const witness = refused.length ? await this.target.rehearse(refused) : undefined;
      if (witness === undefined) return;
      await this.confront(witness);
    }
  }

  /** Picked by chance, since the first may be a bad one before many that are good. */
  private async retrySome(): Promise<void> {
    const start = randomIndex(this.suspects);
    const picked = [...this.suspects.slice(start), ...this.suspects.slice(0, start)];
    for (const suspect of picked.slice(0, RETRIES_A_PASS)) {
      if (await this.retry(suspect)) return;
    }
  }

  /** If the suspect is taken, the fault was the target's, and all the others start afresh. */
  private async retry(suspect: Suspect<Item>): Promise<boolean> {
    const outcome = await this.offer([suspect.item], this.doubtsFailures || isUnexplained(suspect));
    if (outcome instanceof RefusedRecordError) {
      suspect.reason = outcome;
      return false;
    }
    const others = this.suspects.filter((other) => other !== suspect);
    this.queue = [...others.map(({ item }) => item), ...this.queue];
    this.suspects = [];
    return true;
  }

  private async giveUp(proofsNeeded: number): Promise<void> {
    const isProven = (suspect: Suspect<Item>): boolean =>
      suspect.proofs >= proofsNeeded && !isUnexplained(suspect);
    // Once more out of step, since a balancer may alternate between a sound server and a broken one.
    const last = this.suspects.findLast(isProven);
    if (!last || (await this.retry(last))) return;
    const proven = this.suspects.filter(isProven);
    this.suspects = this.suspects.filter((suspect) => !isProven(suspect));
    for (const { item, reason } of proven) this.target.onGivenUp(item, reason);
  }
}
