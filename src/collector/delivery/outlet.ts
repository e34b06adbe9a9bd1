import { accepts } from '../../loggers/appender.js';
import type { Subject } from '../../protocol/collector-api.js';
import { endsWithin } from '../ends-within.js';
import type { Entry } from '../entry.js';
import { isAbout } from '../journal/subject.js';
import { serial } from '../serial.js';
import { describe, failure, type OnError } from '../trouble.js';
import { Condition, StalledError } from './condition.js';
import {
  type Delivery,
  type Destination,
  type DestinationErasure,
  RefusedRecordError,
  type WriteResult,
} from './destination.js';
import { type Refused, Sieve } from './sieve.js';
import { toDelivery } from './to-delivery.js';
import { asWitness, isWitness } from './witness.js';

/** A call that takes longer is reported, and goes on. */
const STALL_MS = 10_000;
/** For the call under way, before an erasure. */
const MAX_ERASE_WAIT_MS = 40_000;

/** A destination with its filters applied, the records that wait for it, and how it fares. */
export class Outlet {
  readonly condition: Condition;
  /** Hears of records that are done with: taken, given up or erased. */
  onSettled: (deliveries: readonly Delivery[]) => void = () => {};
  private readonly inTurn = serial();
  private readonly sieve = new Sieve<Delivery>({
    write: (deliveries) => this.write(deliveries),
    rehearse: (refused) => this.rehearse(refused),
    isWitness,
    onTaken: (deliveries) => {
      this.condition.delivered += deliveries.length;
      this.lastTaken = deliveries.at(-1) ?? this.lastTaken;
      this.onSettled(deliveries);
    },
    onGivenUp: (delivery, reason) => this.giveUp(delivery, reason),
  });
  private lastTaken: Delivery | undefined;
  /** A filter threw on these. It may be what is broken, so it is asked again at each try. */
  private readonly undecided = new WeakSet<Delivery>();

  constructor(
    readonly destination: Destination,
    onError: OnError,
  ) {
    this.condition = new Condition(destination.name, onError);
  }

  /** The records that it has been given, and that are neither taken nor given up. */
  get waiting(): Delivery[] {
    return this.sieve.waiting;
  }

  /** The size of those records in the files. */
  get waitingBytes(): number {
    return this.waiting.reduce((sum, { line }) => sum + Buffer.byteLength(line) + 1, 0);
  }

  async open(): Promise<void> {
    try {
      await this.destination.open?.(this.condition);
    } catch (error) {
      throw failure(`destination ${this.destination.name}`, error);
    }
  }

  /** Puts in line those of the entries that the destination wants, and gives them. */
  add(entries: readonly Entry[]): Delivery[] {
    const deliveries = entries.map(({ line }) => toDelivery(line));
    const wanted = deliveries.filter((delivery) => this.mayWant(delivery));
    this.sieve.add(wanted);
    return wanted;
  }

  /**
   * Sends what waits, then has the destination send what it holds back, if that is due by `time`.
   * Resolves with whether all went well. If not, `condition` says why.
   */
  send(time: number): Promise<boolean> {
    return this.inTurn(async () => {
      try {
        await this.sieve.pass();
        const dueAt = this.destination.dueAt?.();
        if (dueAt !== undefined && dueAt <= time) await this.watch(this.destination.flush?.());
        if (this.sieve.refusal) throw this.sieve.refusal;
        this.condition.recover();
        return true;
      } catch (error) {
        this.condition.fail(error, this.waiting);
        return false;
      }
    });
  }

  /** Lets go of waiting records that someone else still holds, or that are not to be sent. */
  drop(isGone: (delivery: Delivery) => boolean): Promise<void> {
    return this.inTurn(async () => this.sieve.remove(isGone));
  }

  /** Removes a subject's records from what waits, and from the destination if it can do that. */
  async erase(subject: Subject): Promise<DestinationErasure> {
    const isErased = ({ record }: Delivery): boolean => isAbout(subject, record);
    const forgotten = this.inTurn(async () => {
      this.onSettled(this.waiting.filter(isErased));
      this.sieve.remove(isErased);
      // A rehearsal could bring it back.
      if (this.lastTaken && isErased(this.lastTaken)) this.lastTaken = undefined;
    });
    if (!(await endsWithin(MAX_ERASE_WAIT_MS, forgotten))) {
      throw new Error('a write to it has not ended');
    }
    const erasure = await this.destination.erase?.(subject);
    return erasure ?? { count: 0, unreached: "what was sent to it can't be taken back" };
  }

  private wants({ event }: Delivery): boolean {
    const { threshold, filters } = this.destination;
    try {
      return accepts({ threshold, filters, append() {} }, event);
    } catch (error) {
      throw new RefusedRecordError(`a filter failed: ${describe(error)}`);
    }
  }

  private mayWant(delivery: Delivery): boolean {
    try {
      return this.wants(delivery);
    } catch {
      this.undecided.add(delivery);
      return true;
    }
  }

  private async write(deliveries: readonly Delivery[]): Promise<void | WriteResult> {
    const wanted = deliveries.filter((each) => !this.undecided.has(each) || this.wants(each));
    return wanted.length ? this.watch(this.destination.write(wanted)) : { stored: 0 };
  }

  private async rehearse(refused: readonly Refused<Delivery>[]): Promise<Delivery | undefined> {
    const { destination, lastTaken } = this;
    if (!lastTaken || !destination.rehearse) return undefined;
    const witness = asWitness(lastTaken, refused);
    try {
      if (!this.wants(witness)) return undefined;
      await this.watch(destination.rehearse(witness));
      return witness;
    } catch (error) {
      if (error instanceof RefusedRecordError) return undefined;
      throw error;
    }
  }

  private giveUp(delivery: Delivery, reason: unknown): void {
    this.condition.skip(delivery.record.id, reason);
    this.onSettled([delivery]);
  }

  private async watch<Result>(call: Promise<Result> | undefined): Promise<Result | undefined> {
    const stall = (): void =>
      this.condition.fail(new StalledError(`it has not answered for ${STALL_MS / 1000} s`));
    const timer = setTimeout(stall, STALL_MS).unref();
    try {
      return await call;
    } finally {
      clearTimeout(timer);
    }
  }
}
