// What the viewer reads from a collector: one session, the newest records, or a user's report.
import type { MapRow, SessionRow, UploadRow } from '../../../protocol/collector-api.js';
import { ReleaseMaps } from '../../../reading/stacks/release-maps.js';
import type { Source } from '../../../reading/view/source.js';
import { fileSource } from '../../sources/file-source.js';
import { picked } from '../../sources/picked-files.js';
import type { Client } from './client.js';
import { follow } from './follow.js';

/** The live view begins with this many of the newest records. */
const BACKLOG_RECORDS = 500;
/** A browser may ask where to save before it reads the URL. */
const URL_LIFETIME_MS = 60_000;

/** The collector's source maps. Only those that fit a script on the screen are downloaded. */
export function releaseMaps(client: Client): Pick<Source, 'resolverFor' | 'hasMapsByRelease'> {
  const maps = new ReleaseMaps({
    list: () => client.json<MapRow[]>('maps'),
    read: async (id) => (await client.get('maps', { id })).text(),
  });
  return { resolverFor: (record) => maps.for(record), hasMapsByRelease: true };
}

/** Has the browser save an answer. A plain link could not carry the token. */
export async function saveZip(response: Response, name: string): Promise<void> {
  const link = document.createElement('a');
  link.download = `logspool-${name.replace(/[^\w-]/g, '_')}.zip`;
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), URL_LIFETIME_MS);
}

async function exportSession(client: Client, session: string): Promise<void> {
  await saveZip(await client.get('export', { session }), session);
}

/** One session, live. `hasStorage` is false for a collector that only passes records on. */
export function sessionSource(client: Client, session: string, hasStorage: boolean): Source {
  const rowsOf = <Row>(route: string): Promise<Row[]> =>
    client.json<Row[]>(route, { session }).catch(() => []);
  return {
    ...releaseMaps(client),
    title: `Session ${session}`,
    isLive: true,
    emptyHint: 'The collector holds no record of this session.',
    download: hasStorage ? (id) => exportSession(client, id) : undefined,
    async read(feed) {
      const [[row], uploads] = await Promise.all([
        rowsOf<SessionRow>('sessions'),
        rowsOf<UploadRow>('uploads'),
      ]);
      const reports = uploads.map(({ note, reference, time }) => ({ note, reference, time }));
      if (row) feed.update({ meta: { app: row.app, browserName: row.browser, reports } });
      const backlog = hasStorage ? { session } : undefined;
      await follow(client, feed, { filters: { session }, backlog, expected: row?.count || 1 });
    },
  };
}

/** The newest records of all sessions, and those that arrive from now on. */
export function liveSource(client: Client, scope: URLSearchParams, hasStorage: boolean): Source {
  const filters = Object.fromEntries(scope);
  const newest = { ...filters, order: 'newest', limit: String(BACKLOG_RECORDS) };
  const backlog = hasStorage ? newest : undefined;
  return {
    ...releaseMaps(client),
    title: 'Newest records',
    isLive: true,
    emptyHint: 'Records appear here as soon as a page ships them to this collector.',
    download: hasStorage ? (id) => exportSession(client, id) : undefined,
    read: (feed) => follow(client, feed, { filters, backlog, expected: BACKLOG_RECORDS }),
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
