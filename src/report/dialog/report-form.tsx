import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { reportProblem } from '../../loggers/report-problem.js';
import { Preview } from './preview.js';
import type { Destination, ProblemReport } from './problem-report.js';
import type { DialogText } from './text.js';

/** The typed note. It outlives a dialog that was closed by Escape, or during a send. */
export interface Draft {
  note?: string;
}

interface FormProps {
  report: ProblemReport;
  /** Undefined when there is nowhere to send to. */
  destination: Destination | undefined;
  text: DialogText;
  draft: Draft;
  firstNote: string;
  onClose(): void;
}

/** After `saved` the form stays, since the report can still be sent. After `done` it is gone. */
interface Status {
  stage: 'writing' | 'working' | 'failed' | 'saved' | 'done';
  message?: string;
}

/** All that the dialog shows. */
export function ReportForm(props: FormProps): VNode {
  const { report, destination, text, draft, onClose } = props;
  const [note, setNote] = useState(draft.note ?? props.firstNote);
  const [{ stage, message }, setStatus] = useState<Status>({ stage: 'writing' });
  const statusElement = useRef<HTMLDivElement>(null);
  const hasReference = stage === 'saved' || stage === 'done';

  // A button would take a second Enter, and act before the reference has been read.
  useLayoutEffect(() => {
    if (hasReference) statusElement.current?.focus();
  }, [hasReference]);

  function type(typed: string): void {
    draft.note = typed;
    setNote(typed);
  }

  /** Shows that work is under way, and then the status that it gives, or else `failure`. */
  async function work(failure: string, action: () => Promise<Status | undefined>): Promise<void> {
    if (report.isBusy) return;
    setStatus({ stage: 'working', message: text.working });
    const status = await action().catch(noteFailure);
    if (status?.stage === 'done') draft.note = undefined;
    setStatus(status ?? { stage: 'failed', message: failure });
  }

  function noteFailure(error: unknown): undefined {
    reportProblem(report.spool, 'a problem report could not be made', error);
  }

  const send = (to: Destination): Promise<void> =>
    work(text.notSent, async () => {
      const outcome = await report.send(note, to);
      return outcome && { stage: 'done', message: text[outcome] };
    });

  function download(): Promise<unknown> {
    // A copy for the user, which changes nothing about how the report went.
    if (stage === 'done') return report.download(note).catch(noteFailure);
    return work(text.notDownloaded, async () => {
      const message = text.downloaded.replace('{file}', await report.download(note));
      return { stage: destination ? 'saved' : 'done', message };
    });
  }

  function leave(): void {
    if (stage !== 'working') draft.note = undefined;
    onClose();
  }

  function button(name: keyof DialogText, onPress: () => unknown, isMain = false): VNode {
    return (
      <button
        key={name}
        id={name}
        type="button"
        class={isMain ? 'main' : undefined}
        part={isMain ? 'button main-button' : 'button'}
        // `disabled` would drop the focus.
        aria-disabled={stage === 'working' && name !== 'cancel'}
        // The second half of a double click may land on a button that has just appeared.
        onClick={({ detail }) => detail < 2 && onPress()}
      >
        {text[name]}
      </button>
    );
  }

  return (
    <>
      <h2 id="title" part="title">
        {text.title}
      </h2>
      {stage !== 'done' && (
        <div class="form">
          <label for="note">{text.noteLabel}</label>
          <p class="hint" id="note-hint">
            {text.noteHint}
          </p>
          <textarea
            id="note"
            part="note"
            rows={4}
            dir="auto"
            autofocus
            aria-describedby="note-hint"
            readOnly={stage === 'working'}
            value={note}
            onInput={({ currentTarget }) => type(currentTarget.value)}
          />
          <Preview text={text} reading={report.contents} />
        </div>
      )}
      {/* It stays in place, so that a screen reader says what changes. */}
      <div class="status" role="status" part="status" tabIndex={-1} ref={statusElement}>
        {message && <p class={stage === 'failed' ? 'failure' : undefined}>{message}</p>}
        {hasReference && (
          <>
            <p class="hint">{text.reference}</p>
            <p class="reference" part="reference" dir="ltr" translate={false}>
              {report.reference}
            </p>
          </>
        )}
      </div>
      <div class="buttons">
        {stage === 'done'
          ? [button('download', download), button('close', leave, true)]
          : [
              button(stage === 'saved' ? 'close' : 'cancel', leave),
              button('download', download, !destination),
              destination && button('send', () => send(destination), true),
            ]}
      </div>
    </>
  );
}
