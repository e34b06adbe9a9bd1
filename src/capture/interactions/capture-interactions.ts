import { redactorOf } from '../../loggers/spool.js';
import { checkOptions } from '../../options/check-options.js';
import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import { foldRepeats } from '../fold-repeats.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import { describeTarget, usedElement } from './describe-target.js';

/** A longer pause makes the same click a new one. */
const REPEATS_WITHIN_MS = 1000;
const LOGGED_KEY = /^(Enter|Escape)$/;
const EVENTS = ['click', 'keydown', 'input', 'change', 'submit'];
/** These stop at the edge of a shadow root. */
const CONTAINED_EVENTS = ['change', 'submit'];

/** What the user did, if it is something to log. */
function actionOf(event: Event, element: Element): { type: string; key?: string } | undefined {
  const { type, key, isComposing } = event as KeyboardEvent;
  if (type === 'keydown') {
    return LOGGED_KEY.test(key) && !isComposing ? { type: 'key', key } : undefined;
  }
  // A label passes its click on to its field.
  return type === 'click' && (element as HTMLLabelElement).control ? undefined : { type };
}

function watchInteractions({ spool, log, listen, signal }: Hooks): void {
  const folder = foldRepeats(spool, log, REPEATS_WITHIN_MS);
  const seen = new WeakSet<Event>();
  let lastMessage: string | undefined;

  /** Only repeats in a row are folded, so that a click stands before the error that it causes. */
  function endRepeats(): void {
    spool.beforeRecord = undefined;
    folder.reset();
  }

  function logAction(event: Event, touched: Element): void {
    const element = usedElement(touched);
    const action = actionOf(event, element);
    if (!action) return;
    const target = describeTarget(element, redactorOf(spool).maskText);
    const message = [action.type, action.key, target].filter(Boolean).join(' ');
    spool.beforeRecord = undefined;
    if (message !== lastMessage) folder.reset();
    lastMessage = message;
    folder.add(message, { level: 'info', message, data: { ...action, target } });
    spool.beforeRecord = endRepeats;
  }

  /** Not by `listen`, which would keep every such root alive until the undo. */
  function listenInside(root: EventTarget): void {
    for (const type of CONTAINED_EVENTS) root.addEventListener(type, onEvent, true);
  }

  function handle(event: Event): void {
    const path = event.composedPath() as Element[];
    // A click, a key or an input comes before each change or submit, and shows the roots around it.
    path.filter((node) => node instanceof ShadowRoot).forEach(listenInside);
    const [touched] = path;
    if (touched?.matches && event.type !== 'input' && log.isEnabled('info'))
      logAction(event, touched);
  }

  function onEvent(event: Event): void {
    if (signal.aborted || seen.has(event)) return;
    seen.add(event);
    attempt(() => outsideZone(() => handle(event)));
  }

  for (const type of EVENTS) listen(type, onEvent);
  signal.addEventListener('abort', endRepeats);
}

/**
 * Logs clicks, submits, changes, Enter and Escape to `capture.interactions`, and never a field's
 * value. The attribute `data-logspool-mask` keeps the text of a region out of the log.
 */
export function captureInteractions(options: CaptureOptions = {}): Undo {
  checkOptions('capture', 'captureInteractions', options);
  if (!globalThis.document) return () => {};
  return install('capture.interactions', options, watchInteractions);
}
