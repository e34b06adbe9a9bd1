// What the viewer reads from a collector: one session, the live tail, or a user's report.
import { now } from '../../../platform/now.js';
import type { SessionRow, UploadRow } from '../../../protocol/collector-api.js';
import { sleep } from '../../../reading/view/pause.js';
import type { Feed, Source } from '../../../reading/view/source.js';
import { fileSource } from '../../sources/file-source.js';
import { picked } from '../../sources/picked-files.js';
import { pour, TABLE_FULL } from '../../sources/pour.js';
import { type Client, recordsIn } from './client.js';
import { releaseMaps } from './release-maps.js';
import { saveZip } from './save-zip.js';

const RETRY_MS = 2000;
/** The live tail begins with this many of the newest records. */
const BACKLOG_RECORDS = 500;
/** A session that has been silent for this long is hardly going on. */
const OVER_AFTER_MS = 30 * 60_000;

/** What is followed: the parameters of `api/tail`, and of `api/records` for what came before. */
interface Following {
  tail: Record<string, string>;
  backlog?: Record<string, string>;
  /** How many records the backlog is likely to have. */
  expected: number;
}

/** Adds an answer's records, and returns false if the table is full. */
async function take(response: Response, feed: Feed, onRecords: () => void): Promise<boolean> {
  // After a lost connection all is sent again.
  const held = new Set(feed.table.rows.map(({ line }) => line));
  for await (const { records, lines } of recordsIn(response)) {
    const newRecords = records.filter((_, n) => !held.has(lines[n] ?? ''));
    const newLines = lines.filter((line) => !held.has(line));
    if (!pour(feed, newRecords, newLines)) return false;
    if (newRecords.length) onRecords();
  }
  return true;
}

/** A browser opens six connections to a host. Background tabs of old sessions must not take them all. */
function shouldRest({ table }: Feed): boolean {
  return document.hidden && now() - (table.rows.at(-1)?.time ?? now()) > OVER_AFTER_MS;
}

async function follow(
  client: Client,
  feed: Feed,
  { tail, backlog, expected }: Following,
): Promise<void> {
  let hasConnected = false;

  /** Reads until the connection ends. Returns false if the table is full. */
  async function connect(connection: AbortController): Promise<boolean> {
    const signal = AbortSignal.any([feed.signal, connection.signal]);
    // Asked for first, so that nothing falls between the two.
    const live = await client.get('tail', tail, signal);
    const stored = backlog && (await client.get('records', backlog, signal));
    const report = (): void =>
      feed.update({ progress: Math.min(1, feed.table.rows.length / expected) });
    hasConnected = true;
    if (stored && !(await take(stored, feed, report))) return false;
    feed.update({ progress: undefined, isOffline: false });
    const restIfHidden = (): void => void (shouldRest(feed) && connection.abort());
    document.addEventListener('visibilitychange', restIfHidden, { signal });
    restIfHidden();
    return take(live, feed, () => feed.update());
  }

  for (; !feed.signal.aborted; await sleep(RETRY_MS)) {
    if (hasConnected && shouldRest(feed)) continue;
    const connection = new AbortController();
    try {
      if (!(await connect(connection))) {
        return feed.update({ progress: undefined, isLive: false, warnings: [TABLE_FULL] });
      }
    } catch (error) {
      if (!hasConnected) throw error;
    } finally {
      connection.abort();
    }
    feed.update({ progress: undefined, isOffline: !shouldRest(feed) });
  }
}

async function exportSession(client: Client, session: string): Promise<void> {
  await saveZip(await client.get('export', { session }), session);
}

/** One session, live. `hasStorage` is false for a collector that only passes records on. */
export function sessionSource(client: Client, session: string, hasStorage: boolean): Source {
  const first = async <Row>(route: string): Promise<Row | undefined> =>
    (await client.json<Row[]>(route, { session, limit: '1' }).catch(() => []))[0];
  return {
    ...releaseMaps(client),
    title: `Session ${session}`,
    isLive: true,
    emptyHint: 'The collector holds no record of this session.',
    download: hasStorage ? (id) => exportSession(client, id) : undefined,
    async read(feed) {
      const [row, report] = await Promise.all([
        first<SessionRow>('sessions'),
        first<UploadRow>('uploads'),
      ]);
      const { note, reference } = report ?? {};
      if (row) feed.update({ meta: { app: row.app, browserName: row.browser, note, reference } });
      const backlog = hasStorage ? { session } : undefined;
      await follow(client, feed, { tail: { session }, backlog, expected: row?.count || 1 });
    },
  };
}

/** The newest records of all sessions, and those that arrive from now on. */
export function liveSource(client: Client, hasStorage: boolean): Source {
  const backlog = hasStorage ? { order: 'newest', limit: String(BACKLOG_RECORDS) } : undefined;
  return {
    ...releaseMaps(client),
    title: 'Newest records',
    isLive: true,
    emptyHint: 'Records appear here as soon as a page ships them to this collector.',
    download: hasStorage ? (id) => exportSession(client, id) : undefined,
    read: (feed) => follow(client, feed, { tail: {}, backlog, expected: BACKLOG_RECORDS }),
  };
}

/** The zip that a user sent. Its records are read here; the page inside it is never run. */
export function reportSource(client: Client, id: string): Source {
  return {
    ...releaseMaps(client),
    title: 'Report',
    emptyHint: 'This report holds no records.',
    download: async () => saveZip(await client.get('uploads', { id }), id),
    async read(feed) {
      const zip = await (await client.get('uploads', { id }, feed.signal)).blob();
      await fileSource([picked(new File([zip], 'report.zip'))]).read(feed);
    },
  };
}
