import type { Spool } from '../../loggers/spool.js';
import { reportProblem } from '../../loggers/report-problem.js';
import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import { keptReportsName } from './names.js';
import type { HeaderSource } from './upload-report.js';

/** Where a log ships to. A report to the same origin goes with the same headers. */
interface Shipping {
  url: string | undefined;
  headers: HeaderSource;
}

/**
 * Sends the problem reports that an earlier visit had to keep. A page with none pays one look at
 * localStorage, and loads no code.
 */
export function resumeKeptReports(spool: Spool, { url, headers }: Shipping): void {
  if (!attempt(() => localStorage.getItem(keptReportsName(spool)))) return;
  void outsideZone(async () => {
    try {
      const sender = (await import('./report-sender.js')).reportSenderOf(spool);
      if (url) sender.useHeaders(url, headers);
      await sender.sendAll();
    } catch (error) {
      reportProblem(spool, 'kept problem reports wait for the next visit', error);
    }
  });
}
