import { accepts } from '../../loggers/appender.js';
import type { Subject } from '../../protocol/collector-api.js';
import type { LogRecord } from '../../record/record.js';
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
  RefusedTimeError,
  type WriteResult,
} from './destination.js';
import { Sieve } from './sieve.js';
import { toEvent } from './to-event.js';

/** A call that takes longer is reported, and goes on. */
export const STALL_MS = 10_000;
/** A record from further ahead has a wrong clock. */
const MAX_CLOCK_LEAD_MS = 86_400_000;
/** For the call under way, before an erasure. */
const MAX_ERASE_WAIT_MS = 40_000;

function isWitness(taken: Delivery, refused: Delivery, reason: RefusedRecordError): boolean {
  if (!(reason instanceof RefusedTimeError)) return true;
  const { time } = refused.event;
  return taken.event.time >= time || time > Date.now() + MAX_CLOCK_LEAD_MS;
}

/** A destination with its filters applied, the records that wait for it, and how it fares. */
export class Outlet {
  readonly condition: Condition;
  /** Hears of records that are done with: taken, given up or erased. */
  onSettled: (deliveries: readonly Delivery[]) => void = () => {};
  private readonly inTurn = serial();
  private readonly sieve = new Sieve<Delivery>({
    write: (deliveries) => this.write(deliveries),
    rehearse: () => this.rehearse(),
    isWitness,
    onTaken: (deliveries) => {
      this.condition.delivered += deliveries.length;
      this.lastTaken = deliveries.at(-1) ?? this.lastTaken;
      this.onSettled(deliveries);
    },
    onGivenUp: (delivery, reason) => this.giveUp(delivery, reason),
  });
  private lastTaken: Delivery | undefined;
  /** The records on which a filter threw. */
  private readonly filterErrors = new WeakMap<Delivery, RefusedRecordError>();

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
    const wanted = this.select(entries);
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

  /** A filter is held to the same rule as its destination: it may be what is broken. */
  private select(entries: readonly Entry[]): Delivery[] {
    const { threshold, filters } = this.destination;
    const gate = { threshold, filters, append() {} };
    const wanted: Delivery[] = [];
    for (const { line } of entries) {
      const record = JSON.parse(line) as LogRecord;
      const delivery = { record, line, event: toEvent(record) };
      try {
        if (!accepts(gate, delivery.event)) continue;
      } catch (error) {
        const reason = new RefusedRecordError(`a filter failed: ${describe(error)}`);
        this.filterErrors.set(delivery, reason);
      }
      wanted.push(delivery);
    }
    return wanted;
  }

  private async write(deliveries: readonly Delivery[]): Promise<void | WriteResult> {
    for (const delivery of deliveries) {
      const reason = this.filterErrors.get(delivery);
      if (reason) throw reason;
    }
    return this.watch(this.destination.write(deliveries));
  }

  private async rehearse(): Promise<Delivery | undefined> {
    const { destination, lastTaken } = this;
    if (!lastTaken || !destination.rehearse) return undefined;
    try {
      await this.watch(destination.rehearse(lastTaken));
      return lastTaken;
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
