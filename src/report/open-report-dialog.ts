import { checkKeys, checkType, invalid } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import { spoolFor } from '../store/store-options.js';
import type { ReportDialogOptions, ReportResult } from './dialog/options.js';
import { ProblemReport } from './dialog/problem-report.js';
import { ReportDialog } from './dialog/report-dialog.js';
import { ENGLISH } from './dialog/text.js';
import { checkCredentials, checkDestination } from './upload-options.js';

/** There is one dialog at a time, so that a double click opens no second one. */
let current: ReportDialog | undefined;

function checkOptions(options: ReportDialogOptions): void {
  checkKeys('openReportDialog', options, 'url headers credentials note text lang theme logspool');
  const { text = {}, theme } = options;
  checkCredentials(options.credentials);
  checkType('note', options.note, 'string');
  checkType('lang', options.lang, 'string');
  checkKeys('text', text, Object.keys(ENGLISH).join(' '));
  for (const [key, words] of Object.entries(text)) checkType(`text.${key}`, words, 'string');
  if (![undefined, 'light', 'dark'].includes(theme)) invalid('theme', theme, '"light" or "dark"');
}

/**
 * Opens the "Report a problem" dialog. The user writes a note, sees what will be sent, sends or
 * downloads it, and gets a reference to quote. A report that can't be sent is kept and sent later.
 * Resolves when the dialog has closed, and rejects only for a wrong option or where there is no page.
 */
export function openReportDialog(options: ReportDialogOptions = {}): Promise<ReportResult> {
  return outsideZone(async () => {
    checkOptions(options);
    if (!globalThis.document) throw new Error('logspool: openReportDialog needs a page');
    const { url, headers, credentials } = options;
    const destination =
      url === undefined ? undefined : { url: checkDestination(url, headers), headers, credentials };
    if (!current?.isOpen) {
      current = new ReportDialog(new ProblemReport(spoolFor(options)), destination, options);
    }
    return current.result;
  });
}
