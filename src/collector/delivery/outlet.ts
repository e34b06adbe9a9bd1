import { accepts } from '../../loggers/appender.js';
import type { Suspect } from '../../retry/bad-record-finder.js';
import { endsWithin } from '../ends-within.js';
import type { Entry } from '../entry.js';
import { type ErasedSubject, isAbout } from '../journal/subject.js';
import { serial } from '../serial.js';
import { describe, failure, type OnError } from '../errors.js';
import { Condition, StalledError } from './condition.js';
import { createFinder, refusalOf } from './create-finder.js';
import {
  type Delivery,
  type Destination,
  type DestinationErasure,
  RefusedRecordError,
  RefusedTimeError,
  type WriteResult,
} from './destination.js';
import { toDelivery } from './to-delivery.js';

/** A call that takes longer is reported, and goes on. */
const STALL_MS = 10_000;
/** For the call under way, before an erasure. */
const MAX_ERASE_WAIT_MS = 40_000;

/** A record from further ahead has a wrong clock. */
const MAX_CLOCK_LEAD_MS = 86_400_000;

/**
 * True if the destination's accepting this record shows that the suspect is at fault. A table that
 * lacks this month's partition still takes last month's records, so an older one may not.
 */
function blames({ item, error }: Suspect<Delivery>, accepted: Delivery): boolean {
  if (!(error instanceof RefusedTimeError)) return true;
  const { time } = item.event;
  return accepted.event.time >= time || time > Date.now() + MAX_CLOCK_LEAD_MS;
}

/** A record that was accepted, with its time moved up until it blames all the suspects. */
function toProbe(accepted: Delivery, suspects: readonly Suspect<Delivery>[]): Delivery {
  const newer = suspects.filter((suspect) => !blames(suspect, accepted));
  if (!newer.length) return accepted;
  const time = newer.reduce((latest, { item }) => Math.max(latest, item.event.time), -Infinity);
  return toDelivery(JSON.stringify({ ...accepted.record, time: new Date(time) }));
}

/** A destination with its filters applied, the records that wait for it, and how it fares. */
export class Outlet {
  readonly condition: Condition;
  /** Hears of records that are done with: taken, given up or erased. */
  onSettled: (deliveries: readonly Delivery[]) => void = () => {};
  private readonly inTurn = serial();
  private readonly finder = createFinder<Delivery>({
    write: (deliveries) => this.write(deliveries),
    probe: (suspects) => this.probe(suspects),
    blames,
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
    return this.finder.waiting;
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
    this.finder.add(wanted);
    return wanted;
  }

  /**
   * Sends what waits, then has the destination send what it holds back, if that is due by `time`.
   * Resolves with whether all went well. If not, `condition` says why.
   */
  send(time: number): Promise<boolean> {
    return this.inTurn(async () => {
      try {
        await this.finder.pass();
        const dueAt = this.destination.dueAt?.();
        if (dueAt !== undefined && dueAt <= time) await this.watch(this.destination.flush?.());
        const refusal = refusalOf(this.finder);
        if (refusal) throw refusal;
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
    return this.inTurn(async () => this.finder.remove(isGone));
  }

  /** Removes a subject's records from what waits, and from the destination if it can do that. */
  async erase(subject: ErasedSubject): Promise<DestinationErasure> {
    const isErased = ({ record }: Delivery): boolean => isAbout(subject, record);
    const forgotten = this.inTurn(async () => {
      this.onSettled(this.waiting.filter(isErased));
      this.finder.remove(isErased);
      // A probe could bring it back.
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

  private async probe(suspects: readonly Suspect<Delivery>[]): Promise<boolean | undefined> {
    const { destination, lastTaken } = this;
    if (!lastTaken || !destination.rehearse) return undefined;
    const probe = toProbe(lastTaken, suspects);
    try {
      if (!this.wants(probe)) return undefined;
      await this.watch(destination.rehearse(probe));
      return true;
    } catch (error) {
      if (error instanceof RefusedRecordError) return false;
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
