import { NEXT_PAGE_HEADER } from '../../protocol/collector-api.js';
import { Refusal, unavailable } from '../refusal.js';
import { exportSession } from '../reports/export-session.js';
import { type Archive, isUnfiltered, type Page, pageOf } from '../search/archive.js';
import type { Service } from '../service.js';
import { type Answer, type Call, json, NDJSON, ok } from './exchange.js';
import { oneOf, pageRequestOf, required, searchOf } from './parameters.js';

const MAX_SEARCHES = 32;

function archiveOf({ backEnd }: Service): Archive {
  if (!backEnd) throw new Refusal(404, 'this collector keeps no files, and has no ClickHouse');
  return backEnd.archive;
}

/** Runs a search within the collector's limits on their time and number. */
async function limited<Result>(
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

const jsonPage = ({ rows, next }: Page<unknown>): Answer => withNext(json(rows), next);

const zipFile = (zip: Buffer): Answer => ok('application/zip', zip);

/** `GET api/sessions` or `GET api/errors`. */
export async function getList(
  list: 'sessions' | 'errors',
  { query }: Call,
  service: Service,
): Promise<Answer> {
  const search = searchOf(query);
  const page = pageRequestOf(query);
  if (!service.backEnd) return json([]);
  const find = (archive: Archive, signal: AbortSignal): Promise<Page<unknown>> =>
    archive[list](search, { ...page, signal });
  return jsonPage(await limited(service, find));
}

/** `GET api/records`. */
export async function getRecords({ query }: Call, service: Service): Promise<Answer> {
  const search = searchOf(query);
  const isPaged = ['limit', 'cursor', 'order'].some((name) => query.has(name));
  if (!isPaged && isUnfiltered({ ...search, session: undefined })) {
    const archive = archiveOf(service);
    return ok(NDJSON, (signal) => archive.allRecords(search.session, signal));
  }
  const page = pageRequestOf(query);
  const order = oneOf('order', query.get('order'), ['oldest', 'newest']) ?? 'oldest';
  const { rows, next } = await limited(service, (archive, signal) =>
    archive.records(search, { ...page, signal }, order),
  );
  return withNext(ok(NDJSON, rows.map((line) => `${line}\n`).join('')), next);
}

/** `GET api/export`. */
export async function getExport({ query }: Call, service: Service): Promise<Answer> {
  const session = required(query, 'session');
  return zipFile(
    await limited(service, (archive, signal) => exportSession(archive, session, signal)),
  );
}

/** `GET api/uploads`. */
export async function getUploads({ query }: Call, { reports }: Service): Promise<Answer> {
  const id = query.get('id');
  if (id !== null) {
    const zip = await reports?.read(id);
    if (!zip) throw new Refusal(404, 'there is no such upload');
    return zipFile(zip);
  }
  const rows = await reports?.find(searchOf(query), query.get('reference') ?? undefined);
  return jsonPage(pageOf(rows ?? [], pageRequestOf(query, Infinity)));
}
