import { postZip } from '../channel/kept-reports/post-zip.js';
import { checkKeys } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import { exportSession, type ReportOptions } from './export-session.js';
import { checkCredentials, checkHeaders, checkUrl } from './upload-options.js';

/** The options of `sendSession`. */
export interface SendOptions extends ReportOptions {
  /** Added to the request, such as `authorization`. */
  headers?: Record<string, string>;
  /** As for `fetch`: `include` sends cookies to another origin. */
  credentials?: 'omit' | 'same-origin' | 'include';
  /** Gives up on the upload. */
  signal?: AbortSignal;
}

/**
 * Exports a session and posts the zip to `url`, such as the collector's `/sessions`. Resolves with
 * the server's JSON answer, if it gave one, and rejects unless the server took the zip.
 */
export function sendSession(url: string | URL, options: SendOptions = {}): Promise<unknown> {
  return outsideZone(async () => {
    checkUrl("sendSession's url", url);
    checkKeys('sendSession', options, 'note session headers credentials signal logspool');
    const { session, note, logspool, headers, credentials, signal } = options;
    checkHeaders(headers);
    checkCredentials(credentials);
    const zip = await exportSession(session, { note, logspool });
    return postZip(url, zip, { headers, credentials, signal });
  });
}
