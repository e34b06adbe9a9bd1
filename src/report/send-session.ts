import { checkKeys, invalid } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { ownFetch } from '../platform/own-fetch.js';
import { exportSession, type ReportOptions } from './export-session.js';

/** The options of `sendSession`. */
export interface SendOptions extends ReportOptions {
  headers?: Record<string, string>;
  /** Gives up on the upload. */
  signal?: AbortSignal;
}

const MAX_QUOTED_CHARS = 200;

/**
 * Exports a session and posts the zip to `url`, such as the collector's `/sessions`. Resolves with
 * the server's JSON answer, if it gave one, and rejects unless the server took the zip.
 */
export async function sendSession(url: string | URL, options: SendOptions = {}): Promise<unknown> {
  if (!url || !(typeof url === 'string' || url instanceof URL)) {
    invalid("sendSession's url", url, 'an http(s) URL or a path');
  }
  checkKeys('sendSession', options, 'note session headers signal');
  const { session, note, signal } = options;
  const headers =
    attempt(() => new Headers(options.headers)) ??
    invalid('headers', typeof options.headers, 'an object of valid headers');
  headers.set('content-type', 'application/zip');
  const body = await exportSession(session, { note });

  const fail = (why: string, cause?: unknown): never => {
    signal?.throwIfAborted();
    throw new Error(`logspool: the session was not sent: ${why}`, { cause });
  };
  const response = await ownFetch(url, { method: 'POST', headers, body, signal }).catch(
    (cause: unknown) => fail('the server cannot be reached', cause),
  );
  const text = await response.text().catch((cause) => fail('the answer broke off', cause));
  const answer: unknown = attempt(() => JSON.parse(text));
  if (!response.ok) {
    const { error } = Object(answer) as { error?: unknown };
    const reason = typeof error === 'string' ? `, ${error.slice(0, MAX_QUOTED_CHARS)}` : '';
    fail(`the server answered ${response.status}${reason}`);
  }
  // A captive portal, or an app's fallback route, says 200 to anything. The type alone won't
  // tell, since Express calls a bare "ok" text/html.
  const isHtml = /html/i.test(response.headers.get('content-type') ?? '') && text.includes('<');
  if (isHtml || /^\s*<(!doctype html|html)/i.test(text)) {
    fail('a web page answered instead of a collector');
  }
  return answer;
}
