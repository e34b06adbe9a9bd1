import { fileIntake } from './delivery/file-intake.js';
import type { Intake } from './delivery/intake.js';
import { Outlet } from './delivery/outlet.js';
import { relayIntake } from './delivery/relay-intake.js';
import { endsWithin } from './ends-within.js';
import type { Entry } from './entry.js';
import { Refusal, unavailable } from './http/exchange.js';
import type { Reserve } from './http/read-body.js';
import { LiveTail } from './live-tail.js';
import type { Settings } from './options.js';
import { Orders } from './orders.js';
import { failure } from './trouble.js';
import { Uploads } from './uploads.js';

/** The bodies of all requests under way. Past it, senders are told to come back. */
const MAX_PENDING_BYTES = 64 << 20;
/** A balancer sends nothing to a collector that is unwell, so no later write could clear it. */
const UNWELL_MS = 10_000;
/** For requests, then for destinations, then for closing them: under Docker's ten seconds in all. */
const DRAIN_MS = [3000, 5000, 1000] as const;

/** A collector's parts and its life from start to drain, apart from HTTP. */
export class Service {
  readonly tail = new LiveTail();
  readonly orders: Orders;
  readonly uploads: Uploads | undefined;
  readonly outlets: Outlet[];
  readonly intake: Intake;
  readonly ready: Promise<void>;
  readonly counts = { accepted: 0, repeated: 0, invalid: 0, uploads: 0 };
  /** Answers to senders, by status. */
  readonly answers = new Map<number, number>();
  pendingBytes = 0;
  private failedAt = -Infinity;
  private readonly requests = new Set<Promise<unknown>>();
  private readonly writes = new Set<Promise<unknown>>();
  private closing: Promise<void> | undefined;
  private takesWrites = true;

  constructor(readonly settings: Settings) {
    const { dir, destinations, onError } = settings;
    const publish = (entries: Entry[]): void => this.tail.publish(entries);
    this.orders = new Orders(dir);
    this.uploads = dir ? new Uploads(dir, settings.maxUploadsTotalBytes) : undefined;
    this.outlets = destinations.map((destination) => new Outlet(destination, onError));
    this.intake = dir
      ? fileIntake(dir, settings, this.outlets, publish)
      : relayIntake(this.outlets, publish);
    this.ready = this.open();
    this.ready.catch(onError);
  }

  get state(): 'ok' | 'failing' | 'closing' {
    if (this.closing) return 'closing';
    return performance.now() - this.failedAt < UNWELL_MS ? 'failing' : 'ok';
  }

  /** Runs a request that writes. Its memory is counted, and a shutdown waits for it. */
  async admit<Result>(work: (reserve: Reserve) => Promise<Result>): Promise<Result> {
    if (this.closing) throw unavailable('the collector is shutting down');
    let held = 0;
    const request = work((bytes) => {
      const isAlone = this.pendingBytes === held;
      if (!isAlone && this.pendingBytes + bytes > MAX_PENDING_BYTES)
        throw unavailable('the collector is busy');
      held += bytes;
      this.pendingBytes += bytes;
    });
    this.requests.add(request);
    return request.finally(() => {
      this.pendingBytes -= held;
      this.requests.delete(request);
    });
  }

  /** Runs a write, and turns its failure into a 503. */
  async store<Result>(start: () => Promise<Result>): Promise<Result> {
    if (!this.takesWrites) throw unavailable('the collector is shutting down');
    const write = start();
    this.writes.add(write);
    try {
      const result = await write;
      this.failedAt = -Infinity;
      return result;
    } catch (error) {
      if (error instanceof Refusal) throw error;
      // With no folder it was a destination, which has reported it.
      if (this.state === 'ok' && this.settings.dir)
        this.settings.onError(failure(`can't write to ${this.settings.dir}`, error));
      this.failedAt = performance.now();
      const isFull = /^(ENOSPC|EDQUOT)$/.test((error as NodeJS.ErrnoException)?.code ?? '');
      throw unavailable(
        isFull ? "the collector's disk is full" : "the collector can't store records now",
      );
    } finally {
      this.writes.delete(write);
    }
  }

  /** Resolves with the number of new records, once all of them are safe. */
  async take(entries: Entry[]): Promise<number> {
    const accepted = await this.store(() => this.intake.take(entries));
    this.counts.accepted += accepted;
    this.counts.repeated += entries.length - accepted;
    return accepted;
  }

  close(): Promise<void> {
    return (this.closing ??= this.ready.then(
      () => this.drain(),
      () => {},
    ));
  }

  private async open(): Promise<void> {
    try {
      for (const outlet of this.outlets) await outlet.open();
      await this.orders.open();
      await this.intake.open();
    } catch (error) {
      await this.release();
      throw error;
    }
  }

  private async drain(): Promise<void> {
    await endsWithin(DRAIN_MS[0], Promise.allSettled(this.requests));
    this.takesWrites = false;
    await Promise.allSettled(this.writes);
    this.tail.close();
    await endsWithin(DRAIN_MS[1], this.intake.drain());
    await this.release();
  }

  private async release(): Promise<void> {
    await this.intake.close();
    const closed = this.settings.destinations.map(async (destination) => destination.close?.());
    await endsWithin(DRAIN_MS[2], Promise.allSettled(closed));
  }
}
