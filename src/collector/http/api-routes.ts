import type { AccessInfo } from '../../protocol/collector-api.js';
import { toOrder } from '../orders/standing-order.js';
import type { Service } from '../service.js';
import { toSubject } from '../subject.js';
import { mayChange } from './access.js';
import { type Answer, type Call, json, NDJSON, ok } from './exchange.js';
import { getMaps, postMap } from './map-routes.js';
import { checked, FILTERS, PAGING } from './parameters.js';
import { readBody } from './read-body.js';
import type { Route, Routes } from './route.js';
import { getExport, getList, getRecords, getUploads } from './search-routes.js';

const MAX_JSON_BYTES = 4096;

/** Reads a small JSON body, which `check` turns into a value or refuses. */
function readJson<Input, Value>(
  call: Call,
  service: Service,
  check: (input: Input) => Value,
): Promise<Value> {
  return service.admit(async (reserve) => {
    const body = await readBody(call, MAX_JSON_BYTES, reserve);
    return checked(() => check(JSON.parse(body.toString()) as Input));
  });
}

function getTail({ query }: Call, { tail }: Service): Answer {
  const answer = ok(NDJSON, (signal) => tail.follow(query.get('session') ?? undefined, signal));
  // Or nginx holds the lines back until its buffer is full.
  answer.headers['x-accel-buffering'] = 'no';
  return answer;
}

async function postOrder(call: Call, service: Service): Promise<Answer> {
  const order = await readJson(call, service, toOrder);
  await service.store(() => service.orders.give(order));
  return json(order);
}

async function postErase(call: Call, service: Service): Promise<Answer> {
  const erasure = await service.erase(await readJson(call, service, toSubject));
  return json(erasure);
}

function getAccess(call: Call, { settings, backEnd }: Service): Answer {
  const access: AccessInfo = {
    mayChange: mayChange(call, settings),
    storage: backEnd?.archive.kind ?? 'none',
  };
  return json(access);
}

/** A route that needs only the service. */
const route = (
  parameters: readonly string[],
  handle: (call: Call, service: Service) => Answer | Promise<Answer>,
): Route => ({ parameters, handle: (call, { service }) => handle(call, service) });

const SEARCH = [...FILTERS, ...PAGING];
/** A report has no level, logger or kind of error. */
const REPORT_SEARCH = SEARCH.filter((name) => !['level', 'logger', 'error'].includes(name));

/** The routes that need a token. The one that only reads may not POST. */
export const API_ROUTES: Routes = {
  '/api/access': { GET: route([], getAccess) },
  '/api/sessions': { GET: route(SEARCH, (call, service) => getList('sessions', call, service)) },
  '/api/errors': { GET: route(SEARCH, (call, service) => getList('errors', call, service)) },
  '/api/records': { GET: route([...SEARCH, 'order'], getRecords) },
  '/api/tail': { GET: route(['session'], getTail) },
  '/api/export': { GET: route(['session'], getExport) },
  '/api/uploads': { GET: route([...REPORT_SEARCH, 'id', 'reference'], getUploads) },
  '/api/maps': {
    GET: route(['id', 'version', 'app', 'debugId'], getMaps),
    POST: route(['version', 'path', 'script', 'app', 'debugId'], postMap),
  },
  '/api/orders': {
    GET: route([], async (_, { orders }) => json(await orders.list())),
    POST: route([], postOrder),
  },
  '/api/erase': { POST: route([], postErase) },
};
