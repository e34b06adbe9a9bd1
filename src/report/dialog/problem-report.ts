import { consentOf } from '../../channel/consent-state.js';
import { reportSenderOf } from '../../channel/kept-reports/report-sender.js';
import type { KeptReport } from '../../channel/kept-reports/report-shelf.js';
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
import { newReference } from './new-reference.js';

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
  private isLogged = false;

  constructor(readonly spool: Spool) {
    this.contents = readContents(spool);
    this.renderer = loadRenderer(spool);
  }

  /** Has the browser save the report, and gives the file's name. */
  async download(note: string): Promise<string> {
    const fileName = saveZip(await this.zip(note), this.reference);
    this.logOnce();
    return fileName;
  }

  /** Sends the report, or else keeps it for later. With `notSent`, neither was possible. */
  async send(note: string, destination: Destination): Promise<'sent' | 'kept' | 'notSent'> {
    const { url, headers, credentials } = destination;
    const { reference, spool } = this;
    const zip = await (await this.zip(note)).arrayBuffer();
    const report: KeptReport = { format: 1, reference, time: now(), url, credentials, zip };
    const sender = reportSenderOf(spool);
    sender.useHeaders(url, headers);

    // It is kept first, so that it survives a tab that is closed during the upload.
    const isKept = await this.keep(report);
    const result = isKept
      ? await within(UPLOAD_PATIENCE_MS, sender.send(reference)).catch(() => 'failed')
      : await uploadReport(spool, report, sender.headersFor(report));
    // The user is told, and so no longer counts on it.
    if (isKept && result === 'refused') await sender.shelf.remove(reference);
    const isLost = result === 'refused' || (result === 'failed' && !isKept);
    if (isLost) return 'notSent';
    this.logOnce();
    return result === 'sent' ? 'sent' : 'kept';
  }

  private async keep(report: KeptReport): Promise<boolean> {
    // The click on Send allows this one try. Sending later, unasked, needs the standing consent.
    if (consentOf(this.spool) !== 'ship') return false;
    try {
      await within(KEEP_LIMIT_MS, reportSenderOf(this.spool).shelf.add(report));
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

  /** Lets support find the session by the reference, even if the zip never reaches them. */
  private logOnce(): void {
    if (!this.isLogged) loggerOf(this.spool, 'report').info(`problem reported: ${this.reference}`);
    this.isLogged = true;
  }
}
