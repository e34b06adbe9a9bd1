import type { AccessInfo } from '../../protocol/collector-api.js';
import { toOrder } from '../orders/standing-order.js';
import type { Parts } from '../parts.js';
import { Refusal } from '../refusal.js';
import { toSubject } from '../subject.js';
import { mayChange } from './access.js';
import {
  getApps,
  getErrors,
  getMarkdown,
  getReleaseList,
  getTraits,
  postState,
} from './error-routes.js';
import { type Answer, type Call, json, NDJSON, ok } from './exchange.js';
import { getMaps, postMap } from './map-routes.js';
import { FILTERS, PAGING } from './parameters.js';
import { readJson } from './read-body.js';
import type { Route, Routes } from './route.js';
import { getExport, getLive, getRecords, getSessions, getUploads } from './search-routes.js';

function getTail({ query }: Call, { service }: Parts): Answer {
  const session = query.get('session') ?? undefined;
  const answer = ok(NDJSON, (signal) => service.tail.follow(session, signal));
  // Or nginx holds the lines back until its buffer is full.
  answer.headers['x-accel-buffering'] = 'no';
  return answer;
}

async function postOrder(call: Call, parts: Parts): Promise<Answer> {
  const order = await readJson(call, parts.service, toOrder);
  await parts.order(order);
  return json(order);
}

async function postErase(call: Call, parts: Parts): Promise<Answer> {
  return json(await parts.erase(await readJson(call, parts.service, toSubject)));
}

function getAccess(call: Call, { settings, service }: Parts): Answer {
  const access: AccessInfo = {
    mayChange: mayChange(call, settings),
    storage: service.backEnd?.archive.kind ?? 'none',
  };
  return json(access);
}

async function postTestAlert(_: Call, { alerts }: Parts): Promise<Answer> {
  if (alerts?.status.length) return json(await alerts.test());
  throw new Refusal(409, 'this collector sends no alerts; give it --alert-webhook or --alert-mail');
}

const route = (parameters: readonly string[], handle: Route['handle']): Route => ({
  parameters,
  handle,
});

const SEARCH = [...FILTERS, ...PAGING];
/** A report has no level, logger or kind of error. */
const REPORT_SEARCH = SEARCH.filter((name) => !['level', 'logger', 'error'].includes(name));
const RELEASE_FILTERS = ['app', 'environment', 'version', 'from', 'to'];
const RELEASE_SEARCH = [...RELEASE_FILTERS, 'limit'];

/** The routes that need a token. The one that only reads may not POST. */
export const API_ROUTES: Routes = {
  '/api/access': { GET: route([], getAccess) },
  '/api/apps': { GET: route([], getApps) },
  '/api/sessions': { GET: route(SEARCH, getSessions) },
  '/api/records': { GET: route([...SEARCH, 'order'], getRecords) },
  '/api/live': { GET: route(SEARCH, getLive) },
  '/api/tail': { GET: route(['session'], getTail) },
  '/api/errors': {
    GET: route([...SEARCH, 'state', 'sort', 'noise'], getErrors),
    POST: route([], postState),
  },
  '/api/errors/markdown': { GET: route(['id', ...RELEASE_FILTERS], getMarkdown) },
  '/api/traits': { GET: route(['error', ...RELEASE_FILTERS], getTraits) },
  '/api/releases': {
    GET: route(RELEASE_SEARCH, (call, parts) => getReleaseList('releases', call, parts)),
  },
  '/api/vitals': {
    GET: route(RELEASE_SEARCH, (call, parts) => getReleaseList('vitals', call, parts)),
  },
  '/api/alerts': { GET: route([], (_, { alerts }) => json(alerts?.status ?? [])) },
  '/api/alerts/test': { POST: route([], postTestAlert) },
  '/api/export': { GET: route(['session'], getExport) },
  '/api/uploads': { GET: route([...REPORT_SEARCH, 'id', 'reference'], getUploads) },
  '/api/maps': {
    GET: route(['id', 'version', 'app', 'debugId'], (call, { service }) => getMaps(call, service)),
    POST: route(['version', 'path', 'script', 'app', 'debugId'], (call, { service }) =>
      postMap(call, service),
    ),
  },
  '/api/orders': {
    GET: route([], async (_, { service }) => json(await service.orders.list())),
    POST: route([], postOrder),
  },
  '/api/erase': { POST: route([], postErase) },
};
