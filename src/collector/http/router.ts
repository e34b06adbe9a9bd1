import type { Service } from '../service.js';
import { failure } from '../trouble.js';
import { checkIngestKey, checkOrigin, checkReadToken, preflight } from './access.js';
import { API_ROUTES, type Routes } from './api-routes.js';
import { type Answer, type Call, Refusal, type Respond, unavailable } from './exchange.js';
import { OPEN_ROUTES } from './open-routes.js';
import { rateLimiter } from './rate-limit.js';
import { takeLogs, takeUpload } from './send-routes.js';

const SEND_ROUTES: Routes = { '/logs': { POST: takeLogs }, '/sessions': { POST: takeUpload } };
const ROUTES = new Map(Object.entries({ ...SEND_ROUTES, ...API_ROUTES, ...OPEN_ROUTES }));

/** Finds each call's route, and stands guard before it. */
export function createRouter(service: Service): Respond {
  const { settings } = service;
  const { basePath, rateLimit, trustProxies } = settings;
  const checkRate = rateLimit ? rateLimiter(rateLimit, trustProxies) : undefined;

  /** `headers` gets those that a refusal needs too. */
  async function dispatch(call: Call, path: string, headers: Answer['headers']): Promise<Answer> {
    const methods = ROUTES.get(path)!;
    if (path in SEND_ROUTES) {
      Object.assign(headers, checkOrigin(call, settings));
      if (call.method === 'OPTIONS') return preflight(call);
      checkRate?.(call);
      checkIngestKey(call, settings);
    } else if (path in API_ROUTES) checkReadToken(call, settings);

    const route =
      call.method === 'POST' ? methods.POST : /^(GET|HEAD)$/.test(call.method) && methods.GET;
    const allow = Object.keys(methods).join(', ');
    if (!route) throw new Refusal(405, `${path} takes ${allow}`, { allow });
    await service.ready.catch(() => {
      throw unavailable('the collector could not start');
    });
    return route(call, service);
  }

  function toAnswer(error: unknown): Answer {
    if (error instanceof Refusal) return error.toAnswer();
    settings.onError(failure('a request failed', error));
    return new Refusal(500, 'the collector failed').toAnswer();
  }

  return async (call): Promise<Answer | undefined> => {
    if (!call.path.startsWith(basePath)) return undefined;
    if (call.path === basePath) return { status: 308, headers: { location: `${basePath}/` } };
    const path = call.path.slice(basePath.length).replace(/(?<=.)\/$/, '');
    if (!ROUTES.has(path)) return undefined;
    const headers = {
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      vary: 'Origin',
    };
    const answer = await dispatch(call, path, headers).catch(toAnswer);
    if (path in SEND_ROUTES && call.method === 'POST') {
      service.answers.set(answer.status, (service.answers.get(answer.status) ?? 0) + 1);
    }
    return { ...answer, headers: { ...headers, ...answer.headers } };
  };
}
