import { afterStart } from '../platform/after-start.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { ReportDialogOptions, ReportResult } from './dialog/options.js';

const NOT_LOADED =
  'The report form could not be loaded. Please reload the page when you are online.';

const loadDialog = () => import('./dialog/show-dialog.js').catch(() => undefined);

/** A browser may remember a failed import, so none is tried while it is sure to fail. */
function prefetchDialog(): void {
  if (navigator.onLine) void loadDialog();
  else addEventListener('online', prefetchDialog, { once: true });
}

// Fetched ahead of the click, which may come offline, or after a deploy has removed the file.
if (globalThis.document) afterStart(prefetchDialog);

/**
 * Opens the "Report a problem" dialog. The user writes a note, sees what will be sent, sends or
 * downloads it, and gets a reference to quote. A report that can't be sent is kept and sent later.
 * Resolves when the dialog has closed, and rejects only for a wrong option or where there is no page.
 */
export function openReportDialog(options: ReportDialogOptions = {}): Promise<ReportResult> {
  return outsideZone(async (): Promise<ReportResult> => {
    if (!globalThis.document) throw new Error('logspool: openReportDialog needs a page');
    const dialog = await loadDialog();
    if (dialog) return dialog.showDialog(options);
    alert(options.text?.notLoaded ?? NOT_LOADED);
    return { outcome: 'cancelled' };
  });
}
