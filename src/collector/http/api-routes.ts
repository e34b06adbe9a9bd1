import { createReadStream, existsSync } from 'node:fs';
import type { Journal } from '../journal/journal.js';
import { listSessions, readRecords } from '../journal/sessions.js';
import { type OrderRequest, type StandingOrder, toOrder } from '../orders.js';
import type { Service } from '../service.js';
import { describe } from '../trouble.js';
import { type Answer, type Call, json, ok, Refusal } from './exchange.js';
import { readBody } from './read-body.js';

export type Route = (call: Call, service: Service) => Answer | Promise<Answer>;
export type Routes = Record<string, { GET?: Route; POST?: Route }>;

const NDJSON = 'application/x-ndjson';
const DEFAULT_SESSIONS = 1000;
const MAX_SESSIONS = 10_000;
const MAX_ORDER_BYTES = 4096;

function journalOf({ intake }: Service): Journal {
  if (!intake.journal) throw new Refusal(404, 'this collector keeps no files');
  return intake.journal;
}

const sessionOf = ({ query }: Call): string | undefined => query.get('session') ?? undefined;

async function getSessions({ query }: Call, { intake }: Service): Promise<Answer> {
  const limit = Number(query.get('limit') ?? DEFAULT_SESSIONS);
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_SESSIONS) {
    throw new Refusal(400, `limit must be a whole number from 1 to ${MAX_SESSIONS}`);
  }
  return json(intake.journal ? await listSessions(intake.journal, limit) : []);
}

function getRecords(call: Call, service: Service): Answer {
  const journal = journalOf(service);
  return ok(NDJSON, () => readRecords(journal, sessionOf(call)));
}

function getTail(call: Call, { tail }: Service): Answer {
  const answer = ok(NDJSON, (signal) => tail.follow(sessionOf(call), signal));
  // Or nginx holds the lines back until its buffer is full.
  answer.headers['x-accel-buffering'] = 'no';
  return answer;
}

async function getUploads({ query }: Call, { uploads }: Service): Promise<Answer> {
  const id = query.get('id');
  if (id === null) return json((await uploads?.list()) ?? []);
  const path = uploads?.path(id);
  if (!path || !existsSync(path)) throw new Refusal(404, 'there is no such upload');
  return ok('application/zip', (signal) => createReadStream(path, { signal }));
}

function postOrder(call: Call, service: Service): Promise<Answer> {
  return service.admit(async (reserve) => {
    const body = await readBody(call, MAX_ORDER_BYTES, reserve);
    let order: StandingOrder;
    try {
      order = toOrder(JSON.parse(body.toString()) as OrderRequest);
    } catch (error) {
      throw new Refusal(400, describe(error).replace(/^logspool: /, ''));
    }
    await service.store(() => service.orders.give(order));
    return json(order);
  });
}

/** The routes that need the read token. */
export const API_ROUTES: Routes = {
  '/api/sessions': { GET: getSessions },
  '/api/records': { GET: getRecords },
  '/api/tail': { GET: getTail },
  '/api/uploads': { GET: getUploads },
  '/api/orders': { GET: (_, { orders }) => json(orders.list()), POST: postOrder },
};
