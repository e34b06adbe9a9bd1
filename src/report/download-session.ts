import { session } from '../loggers/session.js';
import { checkKeys } from '../options/check.js';
import { exportSession, type ReportOptions } from './export-session.js';

/** A browser may ask where to save before it reads the URL. */
const URL_LIFETIME_MS = 60_000;

/** Exports a session and has the browser save it. Resolves with the file's name. */
export async function downloadSession(options: ReportOptions = {}): Promise<string> {
  checkKeys('downloadSession', options, 'note session');
  const { session: id = session.id, note } = options;
  if (!globalThis.document) throw new Error('logspool: downloadSession needs a page');
  const zip = await exportSession(id, { note });
  const day = new Date().toISOString().slice(0, 10);
  const link = document.createElement('a');
  link.download = `logspool-${day}-${id.replace(/[^\w-]/g, '_')}.zip`;
  link.href = URL.createObjectURL(zip);
  // Outside the document, the click is not seen by the app's router.
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
  return link.download;
}
