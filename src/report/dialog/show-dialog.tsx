import { render } from 'preact';
import { currentVisit } from '../../loggers/visit.js';
import { checkKeys, checkType, invalid } from '../../options/check.js';
import { spoolFor } from '../../store/store-options.js';
import { checkCredentials, checkDestination } from '../upload-options.js';
import styles from './dialog.css';
import type { ReportDialogOptions, ReportResult } from './options.js';
import { type Destination, ProblemReport } from './problem-report.js';
import { type Draft, ReportForm } from './report-form.js';
import { ENGLISH, withEnglish } from './text.js';

/**
 * Outside the shadow root these seem to come from a plain element. An app would take typing for its
 * shortcuts, and its own open dialog would take a click or the focus as a reason to act.
 */
const PRIVATE_EVENTS =
  'keydown keypress keyup beforeinput input paste cut copy click pointerdown mousedown touchstart touchmove wheel focusin focusout';

/** There is one dialog at a time, so that a double click opens no second one. */
let current: { element: HTMLDialogElement; result: Promise<ReportResult> } | undefined;
/** What was typed and not reported. It stays with its session, since the next may be another user's. */
let unsent: { session: string; draft: Draft } | undefined;

function checkOptions(options: ReportDialogOptions): void {
  checkKeys('openReportDialog', options, 'url headers credentials note text lang theme logspool');
  const { text = {}, theme } = options;
  checkCredentials(options.credentials);
  checkType('note', options.note, 'string');
  checkType('lang', options.lang, 'string');
  checkKeys('text', text, `${Object.keys(ENGLISH).join(' ')} notLoaded`);
  for (const [key, words] of Object.entries(text)) checkType(`text.${key}`, words, 'string');
  if (![undefined, 'light', 'dark'].includes(theme)) invalid('theme', theme, '"light" or "dark"');
}

function destinationOf({
  url,
  headers,
  credentials,
}: ReportDialogOptions): Destination | undefined {
  if (url === undefined) return undefined;
  return { url: checkDestination(url, headers), headers, credentials };
}

/** An empty `<dialog>`, in a shadow root of its own in the page. */
function createDialog({ theme, lang, text }: ReportDialogOptions): HTMLDialogElement {
  const host = document.createElement('logspool-report');
  if (theme) host.setAttribute('theme', theme);
  if (lang || !text) host.lang = lang ?? 'en';
  for (const type of PRIVATE_EVENTS.split(' ')) {
    host.addEventListener(type, (event) => event.stopPropagation(), { passive: true });
  }

  // A constructed sheet passes a CSP that refuses inline styles.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(styles);
  const root = host.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [sheet];

  const dialog = root.appendChild(document.createElement('dialog'));
  dialog.setAttribute('part', 'dialog');
  dialog.setAttribute('aria-labelledby', 'title');
  dialog.addEventListener('close', () => host.remove());
  (document.body ?? document.documentElement).appendChild(host);
  return dialog;
}

/** Shows the dialog, and resolves when it has closed. */
export function showDialog(options: ReportDialogOptions): Promise<ReportResult> {
  checkOptions(options);
  const destination = destinationOf(options);
  // An app that replaces the page's body takes the dialog away without closing it.
  if (current?.element.open && current.element.isConnected) return current.result;

  const spool = spoolFor(options);
  const { session } = currentVisit(spool);
  if (unsent?.session !== session) unsent = { session, draft: {} };
  const report = new ProblemReport(spool);
  const element = createDialog(options);
  render(
    <ReportForm
      report={report}
      destination={destination}
      text={withEnglish(options.text)}
      draft={unsent.draft}
      firstNote={options.note ?? ''}
      onClose={() => element.close()}
    />,
    element,
  );
  element.showModal();
  const closed = new Promise((resolve) => element.addEventListener('close', resolve));
  current = { element, result: closed.then(() => report.end()) };
  return current.result;
}
