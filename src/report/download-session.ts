import { currentVisit } from '../loggers/visit.js';
import { checkKeys } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import { spoolFor } from '../store/store-options.js';
import { exportSession, type ReportOptions } from './export-session.js';
import { saveZip } from './export/save-zip.js';

/** Exports a session and has the browser save it. Resolves with the file's name. */
export function downloadSession(options: ReportOptions = {}): Promise<string> {
  return outsideZone(async () => {
    checkKeys('downloadSession', options, 'note session logspool');
    if (!globalThis.document) throw new Error('logspool: downloadSession needs a page');
    const { session = currentVisit(spoolFor(options)).session, note, logspool } = options;
    return saveZip(await exportSession(session, { note, logspool }), session);
  });
}
