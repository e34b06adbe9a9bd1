import styles from './dialog.css';
import type { ReportDialogOptions } from './options.js';

/**
 * Outside the shadow root these seem to come from a plain element. An app would take typing for its
 * shortcuts, and its own open dialog would take a click or the focus as a reason to act.
 */
const PRIVATE_EVENTS =
  'keydown keypress keyup beforeinput input paste cut copy click pointerdown mousedown touchstart touchmove wheel focusin focusout';

/** A modal `<dialog>` in a shadow root of its own, with what `fill` puts in it. */
export function showModal(
  { theme, lang, text }: ReportDialogOptions,
  fill: (dialog: HTMLDialogElement) => void,
): HTMLDialogElement {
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
  fill(dialog);
  (document.body ?? document.documentElement).appendChild(host);
  dialog.showModal();
  return dialog;
}
