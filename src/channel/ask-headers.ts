import type { HeaderValues } from '../protocol/shipping.js';
import type { LogHandle } from './log-handle.js';
import { plainHeaders } from './plain-headers.js';

/** The log's headers for a request that can wait. `refresh` says that the last ones were refused. */
export async function askHeaders(log: LogHandle, refresh: boolean): Promise<HeaderValues> {
  const headers = log.ship?.headers;
  const given = typeof headers === 'function' ? await headers({ refresh }) : headers;
  log.lastHeaders = plainHeaders(given);
  return log.lastHeaders;
}
