import type { Parts } from '../parts.js';
import { Refusal, unavailable } from '../refusal.js';
import { failure } from '../errors.js';
import { checkIngestKey, checkOrigin, checkToken, preflight } from './access.js';
import { API_ROUTES } from './api-routes.js';
import { type Answer, type Call, refused, type Respond } from './exchange.js';
import { OPEN_ROUTES } from './open-routes.js';
import { checkParameters } from './parameters.js';
import { rateLimiter } from './rate-limit.js';
import type { Route } from './route.js';
import { SEND_ROUTES } from './send-routes.js';

const ROUTES = new Map(Object.entries({ ...SEND_ROUTES, ...API_ROUTES, ...OPEN_ROUTES }));

function routeOf(path: string, method: string): Route {
  const methods = ROUTES.get(path) ?? {};
  if (method === 'POST' && methods.POST) return methods.POST;
  if ((method === 'GET' || method === 'HEAD') && methods.GET) return methods.GET;
  const allow = Object.keys(methods).join(', ');
  throw new Refusal(405, `${path} takes ${allow}`, { allow });
}

/** Finds each call's route, and checks its access and its parameters first. */
export function createRouter(parts: Parts): Respond {
  const { settings, service } = parts;
  const { basePath, rateLimit, trustProxies } = settings;
  const checkRate = rateLimit ? rateLimiter(rateLimit, trustProxies) : undefined;

  /** Adds the CORS headers to `headers`, since a refusal needs them too. */
  async function dispatch(call: Call, path: string, headers: Answer['headers']): Promise<Answer> {
    if (path in SEND_ROUTES) {
      Object.assign(headers, checkOrigin(call, settings));
      if (call.method === 'OPTIONS') return preflight(call);
      checkRate?.(call);
      checkIngestKey(call, settings);
    } else if (path in API_ROUTES) checkToken(call, path, settings);

    const route = routeOf(path, call.method);
    if (route.parameters !== 'any') checkParameters(call.query, route.parameters);
    await parts.ready.catch(() => {
      throw unavailable('the collector could not start');
    });
    return route.handle(call, parts);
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
