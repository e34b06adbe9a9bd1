import type { Spool } from '../../loggers/spool.js';
import { reportProblem } from '../../loggers/report-problem.js';
import { backgroundTimer, type Timer } from '../../platform/background-timer.js';
import { listen } from '../../platform/listen.js';
import { now } from '../../platform/now.js';
import { parseUrl } from '../../platform/url.js';
import { backoffMs } from '../../retry/backoff.js';
import { consentOf } from '../consent-state.js';
import { keptReportsName } from './names.js';
import { type KeptReport, ReportStore } from './report-store.js';
import { type HeaderSource, uploadReport, type UploadResult } from './upload-report.js';

const FIRST_RETRY_MS = 3000;
const LAST_RETRY_MS = 300_000;
const MAX_AGE_DAYS = 30;
const DAY_MS = 86_400_000;

/** Sends one instance's kept reports, and tries again for as long as any are left. */
export class ReportSender {
  readonly store: ReportStore;
  /** By origin, so that a token never goes to a server that it was not meant for. */
  private readonly headers = new Map<string, HeaderSource>();
  private failures = 0;
  private timer: Timer | undefined;
  private stopListening: (() => void) | undefined;

  constructor(private readonly spool: Spool) {
    this.store = new ReportStore(spool);
  }

  /** Names the headers for reports to the origin of `url`, which is absolute. */
  useHeaders(url: string, headers: HeaderSource): void {
    if (headers) this.headers.set(parseUrl(url).origin, headers);
  }

  /** Those that were named for the report's origin. */
  headersFor({ url }: KeptReport): HeaderSource {
    return this.headers.get(parseUrl(url).origin);
  }

  /** Tries every kept report once. Never rejects. */
  readonly sendAll = async (): Promise<void> => {
    clearTimeout(this.timer);
    this.stopListening?.();
    if (consentOf(this.spool) !== 'ship') return;
    try {
      for (const reference of await this.store.references()) await this.send(reference);
    } catch (error) {
      reportProblem(this.spool, 'the kept problem reports could not be read', error);
    }
  };

  /** Tries one kept report. A lock, where there are locks, keeps two tabs from both sending it. */
  send(reference: string, signal?: AbortSignal): Promise<UploadResult> {
    const action = (): Promise<UploadResult> => this.upload(reference, signal);
    const lockName = `${keptReportsName(this.spool)} ${reference}`;
    return navigator.locks ? navigator.locks.request(lockName, action) : action();
  }

  private async upload(reference: string, signal?: AbortSignal): Promise<UploadResult> {
    const report = await this.store.get(reference);
    // Another tab was quicker.
    if (!report) return 'sent';
    if (this.hasExpired(report)) {
      await this.store.remove(reference);
      reportProblem(this.spool, `the problem report ${reference} grew too old, and was deleted`);
      return 'refused';
    }
    const result = await uploadReport(this.spool, report, this.headersFor(report), signal);
    // One that was refused waits for the next visit, since the server may be refusing them all.
    if (result === 'failed') this.retryLater();
    if (result === 'sent') this.failures = 0;
    // Within the lock, so that no other tab sends a cancelled report.
    if (result === 'sent' || result === 'cancelled') await this.store.remove(reference);
    return result;
  }

  /** A report holds records, so the store's limit on their age holds for it too. */
  private hasExpired({ time }: KeptReport): boolean {
    const { maxAgeDays = Infinity } = this.spool.configuration?.storage ?? {};
    return now() - time > Math.min(maxAgeDays, MAX_AGE_DAYS) * DAY_MS;
  }

  private retryLater(): void {
    clearTimeout(this.timer);
    this.failures++;
    const waitMs = backoffMs(this.failures, FIRST_RETRY_MS, LAST_RETRY_MS);
    this.timer = backgroundTimer(this.sendAll, waitMs);
    this.stopListening = listen('online', this.sendAll);
  }
}

const senders = new WeakMap<Spool, ReportSender>();

/** The instance's sender, made on first use. */
export function reportSenderOf(spool: Spool): ReportSender {
  const sender = senders.get(spool) ?? new ReportSender(spool);
  senders.set(spool, sender);
  return sender;
}
