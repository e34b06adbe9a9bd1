import { isAcknowledgement } from '../../protocol/receipt.js';
import type { PreparedRequest, RelayMessage } from '../../protocol/shipping.js';
import { keepReceipt } from '../files/cursor.js';
import { gunzip } from '../gzip.js';
import { Catalog } from '../storage/catalog.js';
import { sleep } from '../timers.js';
import { RELAY, RELAY_DELAY_MS, releaseLease, takeLease } from './lease.js';

/** How long the next page waits for the answer, before it sends the records itself. */
const RELAY_LEASE_MS = 3000;

const ignore = (): void => {};

/** The relay has no page to tell of trouble, and deletes nothing to make room. */
const HOOKS = {
  trouble: ignore,
  dropped: ignore,
  recordDrops: ignore,
  openedLate: ignore,
  makeRoom: () => Promise.reject(new Error('the store is full')),
};

async function isTaken({ url, init }: PreparedRequest): Promise<boolean> {
  const response = await fetch(url, init).catch(async (error) => {
    // The preflight may have refused `Content-Encoding`.
    const headers = new Headers(init.headers);
    if (!headers.has('content-encoding') || url.startsWith(`${origin}/`)) throw error;
    headers.delete('content-encoding');
    const body = await gunzip(init.body as Uint8Array<ArrayBuffer>);
    return fetch(url, { ...init, headers, body, keepalive: false });
  });
  return isAcknowledgement(response, await response.text());
}

async function relay(catalog: Catalog, request: PreparedRequest, isCached: boolean): Promise<void> {
  const { receipt } = request;
  const answer = isTaken(request).catch(() => false);
  if (isCached) await sleep(RELAY_DELAY_MS);
  await catalog.changeFresh((draft) => {
    const log = draft.logs.get(receipt.log);
    if (log) takeLease(draft, log, RELAY, RELAY_LEASE_MS);
  });
  const wasTaken = await answer;
  await catalog.changeFresh((draft) => {
    const log = draft.logs.get(receipt.log);
    if (wasTaken) keepReceipt(draft, receipt);
    if (log) releaseLease(draft, log, RELAY);
  });
}

/**
 * Nobody is left to hear the answer to a closing page's request, so the next visit would send its
 * records again. A shared worker with `extendedLifetime` outlives the page: it makes the request in
 * the page's place, and leaves a receipt.
 */
export function serveRelay(port: MessagePort): void {
  port.onmessage = async ({ data }: MessageEvent<RelayMessage>) => {
    const { database, requests, isCached } = data;
    const catalog = new Catalog(HOOKS, database);
    await Promise.allSettled(requests.map((request) => relay(catalog, request, isCached)));
    await catalog.close();
  };
  port.postMessage('ready');
}
