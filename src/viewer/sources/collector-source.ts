import { streamBytes } from '../../reading/files/bytes.js';
import { MAX_UNPACKED_BYTES } from '../../reading/files/limits.js';
import { recordBatches } from '../../reading/files/record-batches.js';
import { asText } from '../../reading/files/to-record.js';
import { sleep } from '../../reading/view/pause.js';
import type { Feed, SessionInfo, Source } from '../../reading/view/source.js';

const RETRY_MS = 2000;
const SESSIONS_REFRESH_MS = 5000;
/** With no session chosen, only the newest sessions are read: about this many records. */
const MAX_OVERVIEW_RECORDS = 200_000;
const MAX_OVERVIEW_SESSIONS = 20;

type Get = (path: string, session?: string) => Promise<Response>;

async function listSessions(get: Get): Promise<SessionInfo[]> {
  type Listed = { id: string; start: string; end: string; count: number };
  const listed = (await (await get('api/sessions')).json()) as Listed[];
  return listed
    .map(({ id, start, end, count }) => ({
      id,
      start: Date.parse(start),
      end: Date.parse(end),
      count,
    }))
    .sort((a, b) => b.end - a.end);
}

/** Adds a response's records, and returns false if it had to stop at the limit. */
async function pour(
  { body }: Response,
  { table }: Feed,
  onRecords: () => void,
  held?: Set<string>,
): Promise<boolean> {
  for await (const { records, lines } of recordBatches(streamBytes(body!))) {
    records.forEach((record, n) => held?.has(lines[n]!) || table.addRecord(record, lines[n]!));
    if (records.length) onRecords();
    if (table.chars > MAX_UNPACKED_BYTES) return false;
  }
  return true;
}

function sessionsToRead(all: SessionInfo[], chosen: string | undefined): SessionInfo[] {
  if (chosen !== undefined) return all.filter(({ id }) => id === chosen);
  let sum = 0;
  const fitting = all.filter(({ count }, n) => (sum += count) <= MAX_OVERVIEW_RECORDS || !n);
  return fitting.length < all.length ? fitting.slice(0, MAX_OVERVIEW_SESSIONS) : all;
}

/** Reads what is stored and then follows the tail, until that ends or the table is full. */
async function readAndFollow(get: Get, feed: Feed): Promise<'ended' | 'full'> {
  const { table, session, update } = feed;
  // Asked for first, so that nothing falls between the two. Repeats are shown once.
  const tail = await get('api/tail', session);
  const sessions = await listSessions(get);
  const wanted = sessionsToRead(sessions, session);
  const isPartial = session === undefined && wanted.length < sessions.length;
  const partial = `Showing the newest ${wanted.length} of ${sessions.length} sessions, and all new records. Choose a session to see another.`;
  update({ sessions, isOffline: false, warnings: isPartial ? [partial] : [] });

  // After a lost connection all is sent again.
  const held = table.lines.length ? new Set(table.lines) : undefined;
  const total = wanted.reduce((sum, { count }) => sum + count, 1);
  for (const id of isPartial ? wanted.map(({ id }) => id) : [session]) {
    const report = (): void => update({ progress: Math.min(1, table.lines.length / total) });
    if (!(await pour(await get('api/records', id), feed, report, held))) return 'full';
  }
  update({ progress: undefined });

  let listing: ReturnType<typeof setTimeout> | undefined;
  const relist = async (): Promise<void> => {
    await listSessions(get).then(
      (listed) => update({ sessions: listed }),
      () => {},
    );
    listing = undefined;
  };
  const hasRoom = await pour(tail, feed, () => {
    listing ??= setTimeout(relist, SESSIONS_REFRESH_MS);
    update();
  });
  return hasRoom ? 'ended' : 'full';
}

/** The collector that served this page, live. `onRefused` is called when it wants another token. */
export function collectorSource(token: string, onRefused: () => void): Source {
  async function request(path: string, session: string | undefined, signal: AbortSignal) {
    const query = session === undefined ? '' : `?${new URLSearchParams({ session })}`;
    // No header can hold such a token, so the collector can't have asked for it.
    if (/[^ -~]/.test(token)) token = '';
    const headers = token ? { authorization: `Bearer ${token}` } : undefined;
    const response = await fetch(path + query, { headers, signal, cache: 'no-store' }).catch(() => {
      throw new Error('The collector does not answer. Is it still running?');
    });
    if (response.ok) return response;
    if (response.status === 401) onRefused();
    const { error } = (await response.json().catch(() => ({}))) as { error?: unknown };
    const reason = asText(error).slice(0, 300);
    throw new Error(`The collector answered ${path} with status ${response.status}. ${reason}`);
  }

  return {
    title: `Collector at ${location.host}`,
    isLive: true,
    emptyHint: 'Records appear here as soon as a page ships them to this collector.',
    async read(feed) {
      for (let hasConnected = false; !feed.signal.aborted; await sleep(RETRY_MS)) {
        const attempt = new AbortController();
        feed.signal.addEventListener('abort', () => attempt.abort(), { signal: attempt.signal });
        const get: Get = async (path, session) => {
          const response = await request(path, session, attempt.signal);
          hasConnected ||= path === 'api/records';
          return response;
        };
        try {
          if ((await readAndFollow(get, feed)) === 'full') {
            const full = `Stopped at the limit of ${MAX_UNPACKED_BYTES / 2 ** 20} MB. Choose a session, or reload.`;
            return feed.update({ progress: undefined, isOffline: true, warnings: [full] });
          }
        } catch (error) {
          if (!hasConnected) throw error;
        } finally {
          attempt.abort();
        }
        feed.update({ progress: undefined, isOffline: true });
      }
    },
  };
}
