import { NEXT_PAGE_HEADER } from '../../../protocol/collector-api.js';
import { sleep } from '../../../reading/view/pause.js';
import type { Feed } from '../../../reading/view/source.js';
import { addRecords, TABLE_FULL } from '../../sources/add-records.js';
import { type Client, recordsIn, Refusal } from './client.js';

// Short requests, since a browser has only six connections to a host, for all of its tabs.
const BUSY_POLL_MS = 100;
const IDLE_POLL_MS = 1000;
const HIDDEN_POLL_MS = 5000;

const GAP =
  'The collector could not say what arrived while it was away, so records may be missing here.';

/** What is followed. */
export interface Following {
  /** The parameters of `api/live`. */
  filters: Record<string, string>;
  /** Those of `api/records` for what came before, if the collector stores records. */
  backlog?: Record<string, string>;
  /** How many records the backlog is likely to have. */
  expected: number;
}

/** Reads the backlog, and then by cursor all that arrives, also during an outage. */
export async function follow(client: Client, feed: Feed, following: Following): Promise<void> {
  const { filters, backlog, expected } = following;
  const { signal } = feed;
  const ids = new Set<string>();
  let cursor: string | undefined;
  let hasRoom = true;

  async function take(response: Response, onRecords: () => void): Promise<void> {
    for await (const { records, lines } of recordsIn(response)) {
      const isNew = records.map(({ id }) => !ids.has(id) && ids.add(id));
      const newRecords = records.filter((_, n) => isNew[n]);
      hasRoom = addRecords(
        feed,
        newRecords,
        lines.filter((_, n) => isNew[n]),
      );
      if (!hasRoom) return;
      if (newRecords.length) onRecords();
    }
  }

  /** Says whether the answer held records. The cursor moves once they are all taken. */
  async function poll(): Promise<boolean> {
    const response = await client.get('live', cursor ? { ...filters, cursor } : filters, signal);
    const before = ids.size;
    await take(response, () => feed.update());
    cursor = response.headers.get(NEXT_PAGE_HEADER) ?? cursor;
    return ids.size > before;
  }

  // The cursor comes first, so that nothing falls between the two.
  await poll();
  if (backlog) {
    const showProgress = (): void => feed.update({ progress: Math.min(1, ids.size / expected) });
    await take(await client.get('records', backlog, signal), showProgress);
  }
  feed.update({ progress: undefined });

  let isOffline = false;
  while (hasRoom && !signal.aborted) {
    const wasOffline: boolean = isOffline;
    let isBusy = false;
    try {
      isBusy = await poll();
      isOffline = false;
    } catch (error) {
      isOffline = true;
      if (error instanceof Refusal && [400, 410].includes(error.status)) {
        cursor = undefined;
        feed.update({ warnings: [GAP] });
      }
    }
    if (isOffline !== wasOffline) feed.update({ isOffline });
    if (isBusy) await sleep(BUSY_POLL_MS);
    else await sleep(document.hidden ? HIDDEN_POLL_MS : IDLE_POLL_MS);
  }
  if (!hasRoom) feed.update({ isLive: false, warnings: [TABLE_FULL] });
}
