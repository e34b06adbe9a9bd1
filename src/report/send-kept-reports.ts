import { reportSenderOf } from '../channel/kept-reports/report-sender.js';
import { checkKeys } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import { spoolFor } from '../store/store-options.js';
import type { ReportDialogOptions } from './dialog/options.js';
import { checkDestination } from './upload-options.js';

/** The options of `sendKeptReports`. `headers` go only to the origin of `url`. */
export type SendKeptOptions = Pick<ReportDialogOptions, 'url' | 'headers' | 'logspool'>;

/**
 * Tries to send the reports that the dialog had to keep, and goes on trying in the background. A
 * page with a stored appender does this by itself. Call it where there is none, or when the reports
 * need other headers than the log's.
 */
export function sendKeptReports(options: SendKeptOptions = {}): Promise<void> {
  return outsideZone(async () => {
    checkKeys('sendKeptReports', options, 'url headers logspool');
    if (!globalThis.document || !globalThis.indexedDB) return;
    const { url, headers } = options;
    const sender = reportSenderOf(spoolFor(options));
    if (headers) sender.useHeaders(checkDestination(url ?? '', headers), headers);
    await sender.sendAll();
  });
}
