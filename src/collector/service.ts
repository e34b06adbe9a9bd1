import type { Erasure, Subject } from '../protocol/collector-api.js';
import { type BackEnd, isReadable } from './back-end.js';
import { fileIntake } from './delivery/file-intake.js';
import type { Intake } from './delivery/intake.js';
import { Outlet } from './delivery/outlet.js';
import { directIntake } from './delivery/direct-intake.js';
import { endsWithin } from './ends-within.js';
import type { Entry } from './entry.js';
import { Eraser } from './eraser.js';
import { FolderBackEnd } from './folder/folder-back-end.js';
import { LiveTail } from './live-tail.js';
import type { Settings } from './options.js';
import { LocalOrderStore } from './orders/order-store.js';
import { Orders } from './orders/orders.js';
import { Refusal, unavailable } from './refusal.js';
import { Reports } from './reports/reports.js';
import { failure } from './errors.js';

/** Counts bytes against the memory that all requests share, and throws when it is used up. */
export type Reserve = (bytes: number) => void;

/** The bodies of all requests under way. Past it, senders are told to come back. */
const MAX_PENDING_BYTES = 64 << 20;
/** A balancer sends nothing to a collector that is unwell, so no later write could clear it. */
const UNWELL_MS = 10_000;
/** The steps of a shutdown, which together stay under Docker's ten seconds. */
const DRAIN_MS = { requests: 3000, destinations: 5000, erasing: 500, closing: 1000 };

/** A collector's parts and its life from start to drain, apart from HTTP. */
export class Service {
  readonly tail = new LiveTail();
  /** Each hears of new records once they are safe. */
  readonly onWritten = new Set<(entries: readonly Entry[]) => void>();
  readonly outlets: Outlet[];
  readonly intake: Intake;
  /** Undefined with neither a folder nor ClickHouse. */
  readonly backEnd: BackEnd | undefined;
  readonly reports: Reports | undefined;
  readonly orders: Orders;
  readonly ready: Promise<void>;
  readonly counts = { accepted: 0, repeated: 0, invalid: 0, uploads: 0 };
  /** Answers to senders, by status. */
  readonly answers = new Map<number, number>();
  pendingBytes = 0;
  /** How many searches are under way. */
  searches = 0;
  private readonly folder: FolderBackEnd | undefined;
  private readonly eraser: Eraser;
  private failedAt = -Infinity;
  private readonly requests = new Set<Promise<unknown>>();
  private readonly writes = new Set<Promise<unknown>>();
  private closing: Promise<void> | undefined;
  private takesWrites = true;

  constructor(readonly settings: Settings) {
    const { dir, destinations, onError } = settings;
    const publish = (entries: Entry[]): void => {
      this.folder?.catchUpSoon();
      this.tail.publish(entries);
      for (const listener of this.onWritten) listener(entries);
    };
    const outlets = destinations.map((destination) => new Outlet(destination, onError));
    this.outlets = outlets;
    this.intake = dir
      ? fileIntake(dir, settings, outlets, publish)
      : directIntake(outlets, publish);

    const { journal } = this.intake;
    if (dir && journal) this.folder = new FolderBackEnd(dir, journal, settings.searchMemoryBytes);
    const backEnd = this.folder ?? destinations.find(isReadable)?.backEnd(settings);
    const reports = backEnd && new Reports(backEnd.uploads, settings.maxUploadsTotalBytes, backEnd);
    const orders = new Orders(backEnd?.orders ?? new LocalOrderStore());
    this.backEnd = backEnd;
    this.reports = reports;
    this.orders = orders;
    const places = {
      backEnd,
      files: this.folder,
      reports,
      orders,
      outlets,
      intake: this.intake,
    };
    this.eraser = new Eraser(places, settings);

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
      if (!isAlone && this.pendingBytes + bytes > MAX_PENDING_BYTES) {
        throw unavailable('the collector is busy');
      }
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
      if (this.state === 'ok' && this.settings.dir) {
        this.settings.onError(failure(`can't write to ${this.settings.dir}`, error));
      }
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

  /** Removes a user's or a session's records from every place that can be reached. */
  erase(subject: Subject): Promise<Erasure> {
    return this.admit(() => this.eraser.erase(subject));
  }

  close(): Promise<void> {
    const hasNothingToClose = (): void => {};
    this.closing ??= this.ready.then(() => this.drain(), hasNothingToClose);
    return this.closing;
  }

  private async open(): Promise<void> {
    try {
      for (const outlet of this.outlets) await outlet.open();
      await this.intake.open();
      await this.folder?.open();
      await this.eraser.start();
    } catch (error) {
      await this.release();
      throw error;
    }
  }

  private async drain(): Promise<void> {
    await endsWithin(DRAIN_MS.requests, Promise.allSettled(this.requests));
    this.takesWrites = false;
    await Promise.allSettled(this.writes);
    this.tail.close();
    await endsWithin(DRAIN_MS.destinations, this.intake.drain());
    await this.release();
  }

  private async release(): Promise<void> {
    await endsWithin(DRAIN_MS.erasing, this.eraser.stop());
    await this.folder?.close();
    await this.intake.close();
    const closed = this.settings.destinations.map(async (destination) => destination.close?.());
    await endsWithin(DRAIN_MS.closing, Promise.allSettled(closed));
  }
}
