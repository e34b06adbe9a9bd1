import { consentOf } from '../../channel/consent-state.js';
import { reportSenderOf } from '../../channel/kept-reports/report-sender.js';
import type { KeptReport } from '../../channel/kept-reports/report-store.js';
import { type HeaderSource, uploadReport } from '../../channel/kept-reports/upload-report.js';
import { loggerOf } from '../../loggers/logger.js';
import type { Spool } from '../../loggers/spool.js';
import { reportProblem } from '../../loggers/report-problem.js';
import { currentVisit } from '../../loggers/visit.js';
import { now } from '../../platform/now.js';
import { within } from '../../platform/within.js';
import { loadRenderer } from '../export/load-renderer.js';
import { type PackedSession, packNothing, packSession } from '../export/pack-session.js';
import { saveZip } from '../export/save-zip.js';
import { type Renderer, zipSession } from '../export/zip-session.js';
import type { ReportResult } from './options.js';

/** Where a report is sent. */
export interface Destination {
  url: string;
  headers: HeaderSource;
  credentials: RequestCredentials | undefined;
}

/** What a report holds besides the note. */
export interface Contents extends PackedSession {
  /** The store could not be read. */
  lacksLog?: boolean;
}

const READ_LIMIT_MS = 20_000;
const KEEP_LIMIT_MS = 5000;
/** How long the user waits for a report that is safely kept. Its upload goes on after that. */
const UPLOAD_PATIENCE_MS = 10_000;

/** Crockford's base 32, which has no I, L, O or U, so it can be read out over the phone. */
const REFERENCE_DIGITS = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';

/** Such as `7KQ4-M2XP`. It is made in the page, so that a report has one offline too. */
function newReference(): string {
  const bytes = [...crypto.getRandomValues(new Uint8Array(8))];
  const digits = bytes.map((byte) => REFERENCE_DIGITS[byte % REFERENCE_DIGITS.length]).join('');
  return `${digits.slice(0, 4)}-${digits.slice(4)}`;
}

async function readContents(spool: Spool): Promise<Contents> {
  const { session } = currentVisit(spool);
  try {
    return await within(READ_LIMIT_MS, packSession(spool, session));
  } catch (error) {
    reportProblem(spool, 'a problem report lacks the log, which could not be read', error);
    return { ...(await packNothing(spool, session)), lacksLog: true };
  }
}

/** One report. The log is read once, so that what is sent is what the preview showed. */
export class ProblemReport {
  readonly reference = newReference();
  readonly contents: Promise<Contents>;
  private readonly renderer: Promise<Renderer | undefined>;
  private readonly ended = new AbortController();
  private outcome: ReportResult['outcome'] = 'cancelled';
  private work: Promise<unknown> | undefined;

  constructor(readonly spool: Spool) {
    this.contents = readContents(spool);
    this.renderer = loadRenderer(spool);
  }

  /** A download or a send is under way. */
  get isBusy(): boolean {
    return !!this.work;
  }

  /** Has the browser save the report, and gives the file's name. */
  download(note: string): Promise<string> {
    return this.track(async () => {
      const zip = await this.zip(note);
      if (this.outcome === 'cancelled' && this.ended.signal.aborted) return '';
      const fileName = saveZip(zip, this.reference);
      if (this.outcome === 'cancelled') this.reach('downloaded');
      return fileName;
    });
  }

  /** Sends the report, or else keeps it for later. Gives undefined if it is neither sent nor kept. */
  send(note: string, destination: Destination): Promise<'sent' | 'kept' | undefined> {
    return this.track(async () => {
      const outcome = await this.upload(note, destination);
      if (outcome) this.reach(outcome);
      return outcome;
    });
  }

  /** Stops what is under way, and says how the report went. */
  async end(): Promise<ReportResult> {
    // An upload that the user was told is kept goes on.
    if (this.outcome !== 'kept') this.ended.abort();
    await this.work;
    const { outcome, reference } = this;
    return outcome === 'cancelled' ? { outcome } : { outcome, reference };
  }

  private track<Result>(action: () => Promise<Result>): Promise<Result> {
    const work = action().finally(() => {
      this.work = undefined;
    });
    this.work = work.catch(() => {});
    return work;
  }

  private async upload(note: string, to: Destination): Promise<'sent' | 'kept' | undefined> {
    const { url, headers, credentials } = to;
    const { reference, spool } = this;
    const { signal } = this.ended;
    const zip = await (await this.zip(note)).arrayBuffer();
    if (signal.aborted) return undefined;
    const report: KeptReport = { format: 1, reference, time: now(), url, credentials, zip };
    const sender = reportSenderOf(spool);
    sender.useHeaders(url, headers);

    // It is kept first, so that it survives a tab that is closed during the upload.
    const isKept = await this.keep(report);
    const result = isKept
      ? await within(UPLOAD_PATIENCE_MS, sender.send(reference, signal)).catch(() => 'failed')
      : await uploadReport(spool, report, sender.headersFor(report), signal);
    if (result === 'sent') return 'sent';
    if (!isKept) return undefined;
    if (result === 'failed' && !signal.aborted) return 'kept';
    // The user has cancelled or is told of the refusal, and so no longer counts on it.
    await sender.store.remove(reference);
    return undefined;
  }

  private async keep(report: KeptReport): Promise<boolean> {
    // The click on Send allows this one try. Sending later, unasked, needs the standing consent.
    if (consentOf(this.spool) !== 'ship') return false;
    try {
      await within(KEEP_LIMIT_MS, reportSenderOf(this.spool).store.add(report));
      return true;
    } catch (error) {
      reportProblem(this.spool, 'a problem report could not be kept', error);
      return false;
    }
  }

  private async zip(note: string): Promise<Blob> {
    const extras = { note, reference: this.reference, render: await this.renderer };
    return zipSession(this.spool, await this.contents, extras);
  }

  private reach(outcome: ReportResult['outcome']): void {
    // Support finds the session by this record, even if the zip never reaches them.
    if (this.outcome === 'cancelled') {
      loggerOf(this.spool, 'report').info(`problem reported: ${this.reference}`);
    }
    this.outcome = outcome;
  }
}
