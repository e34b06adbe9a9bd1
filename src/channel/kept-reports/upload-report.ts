import type { Spool } from '../../loggers/spool.js';
import { reportProblem } from '../../loggers/report-problem.js';
import { backgroundTimer } from '../../platform/background-timer.js';
import { within } from '../../platform/within.js';
import type { ShipOptions } from '../ship-options.js';
import { postZip, type UploadError } from './post-zip.js';
import type { KeptReport } from './report-store.js';

/** Headers, or a function that is asked for them, as in `ship.headers`. */
export type HeaderSource = ShipOptions['headers'];

/** After `failed`, another try may soon succeed. After `refused`, only a change to the server helps. */
export type UploadResult = 'sent' | 'refused' | 'failed' | 'cancelled';

/** Any other status tells of a broken or closed server, which may be mended. */
const REFUSALS = [400, 413, 422];
const LOGIN_FAILURES = [401, 403];
const HEADERS_TIMEOUT_MS = 10_000;
const BASE_TIMEOUT_MS = 30_000;
/** 80 kbit/s. A slower upload counts as stalled. */
const SLOWEST_BYTES_PER_MS = 10;

const hasStatus = (error: unknown, statuses: number[]): boolean =>
  statuses.includes((error as UploadError | undefined)?.status ?? 0);

async function headersFrom(
  source: HeaderSource,
  refresh: boolean,
): Promise<HeadersInit | undefined> {
  if (typeof source !== 'function') return source;
  return within(HEADERS_TIMEOUT_MS, Promise.resolve(source({ refresh })));
}

/** One try at sending a report, with a fresh token if the first is turned down. Never rejects. */
export async function uploadReport(
  spool: Spool,
  { url, zip, credentials }: KeptReport,
  source: HeaderSource,
  cancelled?: AbortSignal,
): Promise<UploadResult> {
  if (cancelled?.aborted) return 'cancelled';
  const request = new AbortController();
  cancelled?.addEventListener('abort', () => request.abort());
  const timeoutMs = BASE_TIMEOUT_MS + zip.byteLength / SLOWEST_BYTES_PER_MS;
  const timer = backgroundTimer(() => request.abort(), timeoutMs);

  async function post(refresh: boolean): Promise<void> {
    const headers = await headersFrom(source, refresh);
    await postZip(url, zip, { headers, credentials, signal: request.signal });
  }

  try {
    await post(false).catch((error: unknown) => {
      if (typeof source === 'function' && hasStatus(error, LOGIN_FAILURES)) return post(true);
      throw error;
    });
    return 'sent';
  } catch (error) {
    if (cancelled?.aborted) return 'cancelled';
    const isRefused = hasStatus(error, REFUSALS);
    reportProblem(spool, `a problem report was ${isRefused ? 'refused' : 'not sent'}`, error);
    return isRefused ? 'refused' : 'failed';
  } finally {
    clearTimeout(timer);
  }
}
