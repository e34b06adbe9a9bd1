// A record is given up only when its destination is seen to work while it refuses that record. No
// error code can tell as much: a wrong URL and a firewall's rule about one record look the same. So
// a refused batch is split until the records that are refused alone are found. These suspects wait
// aside, and are then sent again and again, with a probe in between that the destination must take.

/**
 * What a refusal suggests. It proves nothing, and only sets how patient we are.
 * - `content`: the destination objects to what it was sent.
 * - `outage`: it is away or busy.
 * - `fault`: anything else.
 */
export type RefusalKind = 'content' | 'outage' | 'fault';

export interface Refusal {
  kind: RefusalKind;
  /** What `send` threw. */
  error: unknown;
}

/** An item that was refused when it was sent alone. */
export interface Suspect<Item> extends Refusal {
  readonly item: Item;
  /** In this pass, it was refused both before and after the destination took another. */
  isConfirmed?: boolean;
}

/** Where a `BadRecordFinder` sends. */
export interface Target<Item> {
  /** Rejects if the items are refused. Gives `repeat` if they were only passed over as known. */
  send(items: readonly Item[]): Promise<'repeat' | void>;
  /** Undefined for an error that can't be about the items, which ends the pass. */
  kindOf(error: unknown): RefusalKind | undefined;
  /** Whether the destination takes something known to be good. Undefined if there is no such thing. */
  probe(suspects: readonly Suspect<Item>[]): Promise<boolean | undefined>;
  /** Whether so many suspects in a row, over that time, mean that the destination may be broken. */
  isLongStreak(count: number, ms: number): boolean;
  /** False if the suspect must wait although the destination has accepted that item. */
  blames?(suspect: Suspect<Item>, accepted: Item): boolean;
  /** The newest item that waits, where more wait than the finder was given. */
  newest?(): Promise<Item | undefined>;
  onGivenUp(suspect: Suspect<Item>): void;
}

/** The less a refusal says about the record, the longer it must last. From short to long. */
const PATIENCE = [
  { kind: 'content', rounds: 3, pauseMs: 0 },
  { kind: 'fault', rounds: 6, pauseMs: 400 },
  { kind: 'outage', rounds: 6, pauseMs: 3000 },
] as const;
/** An outage must outlast this many passes before a record is suspected of causing it. */
const OUTAGE_PASSES = 3;
/** How many earlier suspects a pass tries first, to learn whether the destination is mended. */
const RETRIES_A_PASS = 3;
const MAX_BATCH_ITEMS = 10_000;

const randomIndex = ({ length }: readonly unknown[]): number => Math.floor(Math.random() * length);

/** Gets items to a destination, so that a bad one holds up no others and no good one is given up. */
export class BadRecordFinder<Item> {
  /** The passes in a row that have rejected. */
  failures = 0;
  readonly #target: Target<Item>;
  #queue: Item[] = [];
  #suspects: Suspect<Item>[] = [];
  /** The destination has taken something in this pass. */
  #hasTaken = false;
  /** It has taken what it refused earlier in this pass, so its refusals prove nothing. */
  #isFlaky = false;

  constructor(target: Target<Item>) {
    this.#target = target;
  }

  /** The items that are neither taken nor given up. */
  get waiting(): Item[] {
    return [...this.#suspects.map(({ item }) => item), ...this.#queue];
  }

  /** Why items wait aside, if any do. */
  get refusal(): Refusal | undefined {
    return this.#suspects.at(-1);
  }

  add(items: readonly Item[]): void {
    this.#queue = this.#queue.concat(items);
  }

  remove(isGone: (item: Item) => boolean): void {
    this.#queue = this.#queue.filter((item) => !isGone(item));
    this.#suspects = this.#suspects.filter(({ item }) => !isGone(item));
  }

  /** Sends what can be sent, and rejects in an outage. With `startsSmall`, one item goes ahead. */
  async pass(startsSmall = false): Promise<void> {
    const mayBlameOutage = this.failures >= OUTAGE_PASSES;
    this.#hasTaken = false;
    try {
      await this.#retryEarlierSuspects();
      this.#isFlaky = false;
      await this.#sendQueue(startsSmall, mayBlameOutage);
      await this.#giveUpBadItems();
      if (!this.#suspects.length) await this.#sendQueue(false, mayBlameOutage);
      this.failures = 0;
    } catch (error) {
      this.failures++;
      throw error;
    }
  }

  /** Picked by chance, since the first may be a bad one before many that are good. */
  async #retryEarlierSuspects(): Promise<void> {
    const suspects = this.#suspects;
    for (const suspect of suspects) suspect.isConfirmed = false;
    const start = randomIndex(suspects);
    const rotated = [...suspects.slice(start), ...suspects.slice(0, start)];
    await this.#areRefusedAgain(rotated.slice(0, RETRIES_A_PASS));
  }

  /** Leaves items in the queue only if the destination seems to be broken. */
  async #sendQueue(startsSmall: boolean, mayBlameOutage: boolean): Promise<void> {
    let size = MAX_BATCH_ITEMS;
    let streak = { count: 0, since: performance.now() };
    let wasRefused = false;
    let takenAfterRefusal: Item | undefined;
    while (this.#queue.length) {
      // Until the destination has taken something, single items find out most cheaply if it will.
      const isAlone = (startsSmall || wasRefused) && !this.#hasTaken;
      const batch = this.#queue.slice(0, isAlone ? 1 : size);
      const outcome = await this.#send(batch);
      if (typeof outcome !== 'object') {
        this.#queue.splice(0, batch.length);
        size = Math.min(Math.max(size, batch.length * 2), MAX_BATCH_ITEMS);
        streak = { count: 0, since: performance.now() };
        if (outcome === 'repeat') continue;
        if (wasRefused) takenAfterRefusal = batch.at(-1);
        await this.#confirmSuspects(batch.at(-1));
        continue;
      }

      if (outcome.kind === 'outage' && !mayBlameOutage) throw outcome.error;
      wasRefused = true;
      size = Math.ceil(batch.length / 2);
      if (batch.length > 1) continue;
      await this.#setAside(outcome);

      streak.count++;
      const isLong = this.#target.isLongStreak(streak.count, performance.now() - streak.since);
      if (this.#queue.length ? isLong : !this.#hasTaken) {
        if (!(await this.#isWorking(outcome))) return;
        streak = { count: 0, since: performance.now() };
      }
    }
    // A batch's last item has no later one to confirm it. But as the only suspect, it was also
    // what got the batch refused before the others were taken.
    const [only, ...others] = this.#suspects;
    if (only?.kind === 'content' && !others.length) await this.#confirmSuspects(takenAfterRefusal);
  }

  /** Makes the queue's first item a suspect. After signs of an outage, another must get through. */
  async #setAside(refusal: Refusal): Promise<void> {
    const needsProof = refusal.kind === 'outage' && !this.#hasTaken;
    const accepted = needsProof ? await this.#sendDistant(this.#queue.slice(1)) : undefined;
    if (needsProof && accepted === undefined) throw refusal.error;
    for (const item of this.#queue.splice(0, 1)) this.#suspects.push({ ...refusal, item });
    await this.#confirmSuspects(accepted);
  }

  /** Asked after a streak of suspects, so that a broken destination isn't offered every item. */
  async #isWorking({ kind }: Refusal): Promise<boolean> {
    // A probe is weak proof: a server that knows the record may say yes although it can't store.
    const mayProbe = kind === 'content' && this.#hasTaken;
    if (mayProbe && (await this.#target.probe(this.#suspects))) return true;
    const accepted = await this.#sendDistant(this.#queue);
    await this.#confirmSuspects(accepted);
    return accepted !== undefined;
  }

  /** Bad items come in runs, so this tries one far from the suspects. Gives it if it is accepted. */
  async #sendDistant(candidates: readonly Item[]): Promise<Item | undefined> {
    const beyond = await this.#target.newest?.();
    const newest = beyond && !this.waiting.includes(beyond) ? beyond : candidates.at(-1);
    const byChance = candidates[randomIndex(candidates)];
    // The newest may be bad as well, so it is the choice only every other time.
    const item = this.failures % 2 ? (byChance ?? newest) : newest;
    if (item === undefined || typeof (await this.#send([item])) === 'object') return undefined;
    this.remove((other) => other === item);
    return item;
  }

  /** The destination has just accepted an item, so a suspect that it refuses again is confirmed. */
  async #confirmSuspects(accepted: Item | undefined): Promise<void> {
    if (accepted === undefined) return;
    const open = this.#suspects.filter(
      (suspect) => !suspect.isConfirmed && (this.#target.blames?.(suspect, accepted) ?? true),
    );
    if (await this.#areRefusedAgain(open)) for (const suspect of open) suspect.isConfirmed = true;
  }

  async #giveUpBadItems(): Promise<void> {
    // An unconfirmed suspect may have met a destination that had just broken down.
    const all = this.#suspects.filter(
      ({ isConfirmed, kind }) => isConfirmed || (!this.#queue.length && kind !== 'outage'),
    );
    const confirmed = all.filter(({ isConfirmed }) => isConfirmed);
    for (const suspects of confirmed.length < all.length ? [all, confirmed] : [all]) {
      if (!suspects.length || this.#isFlaky || !(await this.#areBad(suspects))) continue;
      const bad = new Set(suspects);
      this.#suspects = this.#suspects.filter((suspect) => !bad.has(suspect));
      for (const suspect of bad) this.#target.onGivenUp(suspect);
      return;
    }
  }

  /** A destination that fails by turns or by chance can't keep up refusing these and taking probes. */
  async #areBad(suspects: Suspect<Item>[]): Promise<boolean> {
    const isWorking = async (): Promise<boolean> =>
      (await this.#target.probe(suspects)) ?? suspects.every(({ isConfirmed }) => isConfirmed);
    const kinds = new Set(suspects.map(({ kind }) => kind));
    const { rounds, pauseMs } = PATIENCE.findLast(({ kind }) => kinds.has(kind)) ?? PATIENCE[0];
    if (!(await isWorking())) return false;
    for (let round = 0; round < rounds; round++) {
      if (round && pauseMs) await new Promise((resolve) => setTimeout(resolve, pauseMs));
      // Two refusals in a row and an uneven rhythm, since a balancer may alternate between a sound
      // server and a broken one.
      if (!(await this.#areRefusedAgain([...suspects, ...suspects.slice(0, 1)]))) return false;
      if (!(await isWorking()) || (round % 2 && !(await isWorking()))) return false;
    }
    return true;
  }

  /** If one is taken after all, the fault was the destination's, and all go back into the queue. */
  async #areRefusedAgain(suspects: readonly Suspect<Item>[]): Promise<boolean> {
    for (const suspect of suspects) {
      const outcome = await this.#send([suspect.item]);
      if (typeof outcome === 'object') {
        if (outcome.kind === 'outage' && suspect.kind !== 'outage') throw outcome.error;
        Object.assign(suspect, outcome);
        continue;
      }
      this.#suspects = this.#suspects.filter((other) => other !== suspect);
      this.#queue = this.waiting;
      this.#suspects = [];
      this.#isFlaky = true;
      return false;
    }
    return true;
  }

  async #send(items: readonly Item[]): Promise<Refusal | 'repeat' | void> {
    try {
      const result = await this.#target.send(items);
      this.#hasTaken = true;
      return result;
    } catch (error) {
      const kind = this.#target.kindOf(error);
      if (!kind) throw error;
      return { kind, error };
    }
  }
}
