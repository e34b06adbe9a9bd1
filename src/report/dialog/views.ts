import { browserName } from '../../reading/browser-name.js';
import { type Child, h } from '../../viewer/dom/view.js';
import type { Contents } from './problem-report.js';
import type { ReportText } from './text.js';

/** Where the user is in the dialog. */
export type Stage =
  | { name: 'writing'; failure?: string }
  | { name: 'working' }
  | { name: 'done'; outcome: 'sent' | 'kept' | 'downloaded'; message: string };

/** All that the dialog shows, and what its controls do. */
export interface DialogModel {
  text: ReportText;
  stage: Stage;
  note: string;
  reference: string;
  /** Undefined while the log is being read. */
  contents: Contents | undefined;
  onNote(note: string): void;
  /** Undefined when there is nowhere to send to. */
  onSend: (() => void) | undefined;
  onDownload(): void;
  onClose(): void;
}

/** A record can be 100,000 characters long, and a phone has to lay the preview out. */
const MAX_PREVIEW_CHARS = 200_000;

function fact(label: string, value: string | number): Child {
  return value !== '' && [h('dt', null, label), h('dd', null, value)];
}

function lastThatFit(records: string[]): string[] {
  const shown: string[] = [];
  let chars = 0;
  for (const record of [...records].reverse()) {
    if (chars > MAX_PREVIEW_CHARS) break;
    shown.unshift(record);
    chars += record.length;
  }
  return shown;
}

/** What went wrong is at the log's end. */
function showNewest({ target }: Event): void {
  const log = (target as Element).querySelector('pre');
  log?.scrollTo(0, log.scrollHeight);
  log?.scrollIntoView({ block: 'nearest' });
}

function records(text: ReportText, { meta, lastRecords }: Contents): Child {
  if (!lastRecords.length) return undefined;
  const shown = lastThatFit(lastRecords);
  const isCut = shown.length < meta.counts.total;
  // It scrolls, so the keyboard has to reach it.
  const region = { tabindex: 0, role: 'region', 'aria-label': text.records, dir: 'ltr' };
  return h(
    'details',
    { ontoggle: showNewest },
    h('summary', null, text.showRecords),
    isCut && h('p.hint', null, text.lastRecords.replace('{count}', `${shown.length}`)),
    h('pre', { ...region, part: 'log' }, shown.join('')),
  );
}

function facts(text: ReportText, contents: Contents): Child {
  const { counts, app, browser } = contents.meta;
  const { userAgent = '', language, timeZone, viewport } = browser;
  return [
    h('p.hint', null, contents.lacksLog ? text.noLog : text.previewHint),
    h(
      'dl',
      null,
      fact(text.records, counts.total),
      fact(text.errors, contents.errors),
      fact(text.app, Object.values(app).join(' ')),
      fact(
        text.browser,
        [browserName(userAgent), language, timeZone, viewport].filter(Boolean).join(' · '),
      ),
    ),
    records(text, contents),
  ];
}

function form({ text, stage, note, contents, onNote }: DialogModel): Child {
  return [
    h('label', { for: 'note' }, text.noteLabel),
    h('p.hint', { id: 'note-hint' }, text.noteHint),
    h('textarea', {
      id: 'note',
      part: 'note',
      rows: 4,
      dir: 'auto',
      autofocus: '',
      'aria-describedby': 'note-hint',
      readonly: stage.name === 'working',
      value: note,
      oninput: (event: Event) => onNote((event.target as HTMLTextAreaElement).value),
    }),
    h(
      'section',
      { part: 'preview', 'aria-labelledby': 'preview' },
      h('h3', { id: 'preview' }, text.preview),
      contents ? facts(text, contents) : h('p.hint', null, text.reading),
    ),
  ];
}

function status({ text, stage, reference }: DialogModel): Child {
  if (stage.name === 'working') return h('p', null, text.working);
  if (stage.name === 'writing') return stage.failure && h('p.failure', null, stage.failure);
  return [
    h('p', null, stage.message),
    h('p.hint', null, text.reference),
    h('p.reference', { part: 'reference', dir: 'ltr', translate: 'no' }, reference),
  ];
}

function buttons({ text, stage, onSend, onDownload, onClose }: DialogModel): Child {
  function button(name: keyof ReportText, onclick: () => void, isMain = false): Child {
    const part = isMain ? 'button main-button' : 'button';
    // `disabled` would drop the focus.
    const isBusy = stage.name === 'working' && name !== 'cancel';
    const props = { key: name, id: name, type: 'button', part, 'aria-disabled': isBusy, onclick };
    return h(isMain ? 'button.main' : 'button', props, text[name]);
  }

  if (stage.name === 'done') {
    return [button('download', onDownload), button('close', onClose, true)];
  }
  return [
    button('cancel', onClose),
    button('download', onDownload, !onSend),
    onSend && button('send', onSend, true),
  ];
}

/** The dialog's children. The status stays in place, so that a screen reader says what changes. */
export function dialogView(model: DialogModel): Child[] {
  return [
    h('h2', { id: 'title', part: 'title' }, model.text.title),
    model.stage.name !== 'done' && h('div.form', null, form(model)),
    h('div.status', { role: 'status', part: 'status' }, status(model)),
    h('div.buttons', null, buttons(model)),
  ];
}
