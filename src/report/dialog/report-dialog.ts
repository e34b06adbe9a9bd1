import { reportProblem } from '../../loggers/report-problem.js';
import { patch } from '../../viewer/dom/patch.js';
import type { ReportDialogOptions, ReportResult } from './options.js';
import type { Contents, Destination, ProblemReport } from './problem-report.js';
import { showModal } from './show-modal.js';
import { type ReportText, withEnglish } from './text.js';
import { dialogView, type Stage } from './views.js';

/** The open dialog: it takes the user from writing, through working, to done. */
export class ReportDialog {
  readonly result: Promise<ReportResult>;
  private readonly element: HTMLDialogElement;
  private readonly text: ReportText;
  private stage: Stage = { name: 'writing' };
  private note: string;
  private contents: Contents | undefined;
  /** What the last button began. It goes on when the dialog is closed. */
  private work: Promise<void> | undefined;

  constructor(
    private readonly report: ProblemReport,
    private readonly destination: Destination | undefined,
    options: ReportDialogOptions,
  ) {
    this.text = withEnglish(options.text);
    this.note = options.note ?? '';
    this.element = showModal(options, (dialog) => this.draw(dialog));
    this.result = this.untilClosed();
    void report.contents.then((contents) => {
      this.contents = contents;
      this.draw();
    });
  }

  /** An app that replaces the page's body takes the dialog away without closing it. */
  get isOpen(): boolean {
    return this.element.open && this.element.isConnected;
  }

  private async untilClosed(): Promise<ReportResult> {
    await new Promise((resolve) => this.element.addEventListener('close', resolve));
    await this.work;
    if (this.stage.name !== 'done') return { outcome: 'cancelled' };
    return { outcome: this.stage.outcome, reference: this.report.reference };
  }

  private send(destination: Destination): void {
    this.begin(this.text.notSent, async () => {
      const outcome = await this.report.send(this.note, destination);
      if (outcome === 'notSent') return { name: 'writing', failure: this.text.notSent };
      return { name: 'done', outcome, message: this.text[outcome] };
    });
  }

  private download(): void {
    if (this.stage.name === 'done') {
      // A copy for the user, which changes nothing about how the report went.
      this.report.download(this.note).catch((error) => this.noteTrouble(error));
      return;
    }
    this.begin(this.text.notDownloaded, async () => {
      const fileName = await this.report.download(this.note);
      const message = this.text.downloaded.replace('{file}', fileName);
      return { name: 'done', outcome: 'downloaded', message };
    });
  }

  /** Shows that work is under way, then the stage that it leads to, or else `failure`. */
  private begin(failure: string, action: () => Promise<Stage>): void {
    if (this.stage.name !== 'writing') return;
    this.enter({ name: 'working' });
    this.work = action().then(
      (stage) => this.enter(stage),
      (error: unknown) => {
        this.noteTrouble(error);
        this.enter({ name: 'writing', failure });
      },
    );
  }

  private noteTrouble(error: unknown): void {
    reportProblem(this.report.spool, 'a problem report could not be made', error);
  }

  private enter(stage: Stage): void {
    this.stage = stage;
    this.draw();
    // The button that had the focus is gone.
    if (stage.name === 'done') this.element.querySelector<HTMLElement>('#close')?.focus();
  }

  private draw(element = this.element): void {
    const { text, stage, note, contents, destination } = this;
    const children = dialogView({
      text,
      stage,
      note,
      contents,
      reference: this.report.reference,
      onNote: (typed) => {
        this.note = typed;
      },
      onSend: destination && (() => this.send(destination)),
      onDownload: () => this.download(),
      onClose: () => element.close(),
    });
    patch(element, children);
  }
}
