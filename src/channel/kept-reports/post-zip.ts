import { attempt } from '../../platform/attempt.js';
import { ownFetch } from '../../platform/own-fetch.js';
import { isAcknowledgement } from '../../protocol/receipt.js';
import { plainHeaders } from '../plain-headers.js';

const MAX_QUOTED_CHARS = 200;

/** An upload that the server did not take. */
export interface UploadError extends Error {
  /** The HTTP status, if the server refused it. */
  status?: number;
}

/** Posts an export. Resolves with the server's JSON answer, if any, or rejects with an `UploadError`. */
export async function postZip(
  url: string | URL,
  zip: Blob | ArrayBuffer,
  init: Pick<RequestInit, 'headers' | 'credentials' | 'signal'>,
): Promise<unknown> {
  function fail(why: string, details: Pick<UploadError, 'cause' | 'status'> = {}): never {
    init.signal?.throwIfAborted();
    const error = new Error(`logspool: the session was not sent: ${why}`, { cause: details.cause });
    throw Object.assign(error, { status: details.status });
  }

  const headers = { ...plainHeaders(init.headers), 'content-type': 'application/zip' };
  const response = await ownFetch(url, { ...init, method: 'POST', headers, body: zip }).catch(
    (cause: unknown) => fail('the server cannot be reached', { cause }),
  );
  const text = await response.text().catch((cause) => fail('the answer broke off', { cause }));
  const answer: unknown = attempt(() => JSON.parse(text));
  if (!response.ok) {
    const { status } = response;
    const { error } = Object(answer) as { error?: unknown };
    const reason = typeof error === 'string' ? `, ${error.slice(0, MAX_QUOTED_CHARS)}` : '';
    fail(`the server answered ${status}${reason}`, { status });
  }
  if (!isAcknowledgement(response, text)) fail('a web page answered instead of a collector');
  return answer;
}
