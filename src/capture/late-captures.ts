// The captures that `captureAll` fetches when the app has started.
import { withContext } from '../loggers/context.js';
import type { CallContext, Spool } from '../loggers/spool.js';
import { captureWebVitals } from './capture-web-vitals.js';
import { captureCrashes } from './health/capture-crashes.js';
import { captureHangs } from './health/capture-hangs.js';
import type { CaptureOptions, Undo } from './install.js';
import { captureInteractions } from './interactions/capture-interactions.js';

type Name = 'interactions' | 'webVitals' | 'hangs' | 'crashes';

export function startLateCaptures(
  spool: Spool,
  contextAtLoad: CallContext,
  start: (name: Name, capture: (options: CaptureOptions) => Undo) => void,
): void {
  start('interactions', captureInteractions);
  // What the browser has measured so far belongs to the user of that time.
  withContext(spool, contextAtLoad, () => start('webVitals', captureWebVitals));
  start('hangs', captureHangs);
  start('crashes', captureCrashes);
}
