import { Refusal, unavailable } from '../refusal.js';
import type { Service } from '../service.js';
import { failure } from '../trouble.js';
import { checkIngestKey, checkOrigin, checkToken, preflight } from './access.js';
import { API_ROUTES } from './api-routes.js';
import { type Answer, type Call, refused, type Respond } from './exchange.js';
import { OPEN_ROUTES } from './open-routes.js';
import { rateLimiter } from './rate-limit.js';
import type { Methods, Route } from './route.js';
import { SEND_ROUTES } from './send-routes.js';

const ROUTES = new Map(Object.entries({ ...SEND_ROUTES, ...API_ROUTES, ...OPEN_ROUTES }));

function routeOf(path: string, method: string): Route {
  const methods: Methods = ROUTES.get(path) ?? {};
  if (method === 'POST' && methods.POST) return methods.POST;
  if ((method === 'GET' || method === 'HEAD') && methods.GET) return methods.GET;
  const allow = Object.keys(methods).join(', ');
  throw new Refusal(405, `${path} takes ${allow}`, { allow });
}

/** Finds each call's route, and stands guard before it. */
export function createRouter(service: Service): Respond {
  const { settings } = service;
  const { basePath, rateLimit, trustProxies } = settings;
  const checkRate = rateLimit ? rateLimiter(rateLimit, trustProxies) : undefined;

  /** `headers` gets those that a refusal needs too. */
  async function dispatch(call: Call, path: string, headers: Answer['headers']): Promise<Answer> {
    if (path in SEND_ROUTES) {
      Object.assign(headers, checkOrigin(call, settings));
      if (call.method === 'OPTIONS') return preflight(call);
      checkRate?.(call);
      checkIngestKey(call, settings);
    } else if (path in API_ROUTES) checkToken(call, settings);

    const route = routeOf(path, call.method);
    await service.ready.catch(() => {
      throw unavailable('the collector could not start');
    });
    return route(call, service);
  }

  function toAnswer(error: unknown): Answer {
    if (error instanceof Refusal) return refused(error);
    settings.onError(failure('a request failed', error));
    return refused(new Refusal(500, 'the collector failed'));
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
