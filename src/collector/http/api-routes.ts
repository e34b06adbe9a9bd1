import type { AccessInfo } from '../../protocol/collector-api.js';
import { toOrder } from '../orders/standing-order.js';
import type { Service } from '../service.js';
import { toSubject } from '../subject.js';
import { mayChange } from './access.js';
import { type Answer, type Call, json, NDJSON, ok } from './exchange.js';
import { getMaps, postMap } from './map-routes.js';
import { checked } from './parameters.js';
import { readBody } from './read-body.js';
import type { Routes } from './route.js';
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

/** The routes that need a token. The one that only reads may not POST. */
export const API_ROUTES: Routes = {
  '/api/access': { GET: getAccess },
  '/api/sessions': { GET: (call, service) => getList('sessions', call, service) },
  '/api/errors': { GET: (call, service) => getList('errors', call, service) },
  '/api/records': { GET: getRecords },
  '/api/tail': { GET: getTail },
  '/api/export': { GET: getExport },
  '/api/uploads': { GET: getUploads },
  '/api/maps': { GET: getMaps, POST: postMap },
  '/api/orders': { GET: async (_, { orders }) => json(await orders.list()), POST: postOrder },
  '/api/erase': { POST: postErase },
};
