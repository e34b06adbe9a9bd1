import { NEXT_PAGE_HEADER } from '../../protocol/collector-api.js';
import type { Parts } from '../parts.js';
import { Refusal, unavailable } from '../refusal.js';
import { exportSession } from '../reports/export-session.js';
import { findReports } from '../reports/find-reports.js';
import { type Archive, isUnfiltered, type Page, pageOf } from '../search/archive.js';
import type { Service } from '../service.js';
import { type Answer, type Call, json, NDJSON, ok } from './exchange.js';
import { oneOf, pageRequestOf, required, searchOf } from './parameters.js';

const MAX_SEARCHES = 32;

/** A part that only a collector with a folder or ClickHouse has. */
export function stored<Part>(part: Part | undefined): Part {
  if (!part) throw new Refusal(404, 'this collector keeps no files, and has no ClickHouse');
  return part;
}

const archiveOf = ({ backEnd }: Service): Archive => stored(backEnd).archive;

/** Runs a search within the collector's limits on their time and number. */
export async function limited<Result>(
  service: Service,
  search: (archive: Archive, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const archive = archiveOf(service);
  const seconds = service.settings.maxSearchSeconds;
  if (service.searches >= MAX_SEARCHES) throw unavailable(`${MAX_SEARCHES} searches are under way`);
  const deadline = new AbortController();
  const giveUp = (): void =>
    deadline.abort(
      new Refusal(503, `the search took over ${seconds} s; narrow it with from and to`),
    );
  const timer = setTimeout(giveUp, seconds * 1000);
  service.searches++;
  try {
    return await search(archive, deadline.signal);
  } finally {
    service.searches--;
    clearTimeout(timer);
  }
}

function withNext(answer: Answer, next: string | undefined): Answer {
  if (next) answer.headers[NEXT_PAGE_HEADER] = next;
  return answer;
}

/** A page of a list, with the cursor of the next. */
export const jsonPage = ({ rows, next }: Page<unknown>): Answer => withNext(json(rows), next);

const zipFile = (zip: Buffer): Answer => ok('application/zip', zip);

const ndjsonPage = ({ rows, next }: Page<string>): Answer =>
  withNext(ok(NDJSON, rows.map((line) => `${line}\n`).join('')), next);

/** `GET api/sessions`. */
export async function getSessions({ query }: Call, { service }: Parts): Promise<Answer> {
  const search = searchOf(query);
  const page = pageRequestOf(query);
  if (!service.backEnd) return json([]);
  return jsonPage(
    await limited(service, (archive, signal) => archive.sessions(search, { ...page, signal })),
  );
}

/** `GET api/live`. It answers at once, so that no number of tabs uses up a browser's connections. */
export async function getLive({ query }: Call, { service, recent }: Parts): Promise<Answer> {
  const search = searchOf(query);
  const page = pageRequestOf(query);
  if (!service.backEnd) return ndjsonPage(recent.after(search, page));
  return ndjsonPage(
    await limited(service, (archive, signal) => archive.recordsAfter(search, { ...page, signal })),
  );
}

/** `GET api/records`. */
export async function getRecords({ query }: Call, { service }: Parts): Promise<Answer> {
  const search = searchOf(query);
  const isPaged = ['limit', 'cursor', 'order'].some((name) => query.has(name));
  if (!isPaged && isUnfiltered({ ...search, session: undefined })) {
    const archive = archiveOf(service);
    return ok(NDJSON, (signal) => archive.allRecords(search.session, signal));
  }
  const page = pageRequestOf(query);
  const order = oneOf('order', query.get('order'), ['oldest', 'newest']) ?? 'oldest';
  return ndjsonPage(
    await limited(service, (archive, signal) =>
      archive.records(search, { ...page, signal }, order),
    ),
  );
}

/** `GET api/export`. */
export async function getExport({ query }: Call, { service }: Parts): Promise<Answer> {
  const session = required(query, 'session');
  return zipFile(
    await limited(service, (archive, signal) => exportSession(archive, session, signal)),
  );
}

/** `GET api/uploads`. */
export async function getUploads({ query }: Call, { service }: Parts): Promise<Answer> {
  const { reports } = service;
  const id = query.get('id');
  if (id !== null) {
    const zip = await reports?.read(id);
    if (!zip) throw new Refusal(404, 'there is no such upload');
    return zipFile(zip);
  }
  const search = searchOf(query);
  const page = pageRequestOf(query, Infinity);
  if (!reports) return json([]);
  const reference = query.get('reference') ?? undefined;
  const rows = await limited(service, async (archive, signal) =>
    findReports(await reports.list(), search, reference, archive, signal),
  );
  return jsonPage(pageOf(rows, page));
}
