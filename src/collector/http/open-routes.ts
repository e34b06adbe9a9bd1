import { collectorPage } from '../../viewer/collector-page.js';
import { renderMetrics } from './metrics.js';
import type { Service } from '../service.js';
import { type Answer, json, ok } from './exchange.js';
import type { Routes } from './route.js';

function getViewer(): Answer {
  const answer = ok('text/html; charset=utf-8', collectorPage().html);
  answer.headers['content-security-policy'] =
    "default-src 'self'; img-src data:; frame-ancestors 'none'";
  return answer;
}

function getHealth({ state, outlets }: Service): Answer {
  const destinations = outlets.map(({ destination, condition }) => [
    destination.name,
    condition.trouble ? 'down' : 'up',
  ]);
  const reasons = outlets.flatMap(({ destination, condition }) => {
    const reason = condition.reason ?? condition.warning;
    return reason === undefined ? [] : [[destination.name, reason]];
  });
  const health = {
    status: state,
    destinations: Object.fromEntries(destinations),
    ...(reasons.length > 0 && { reasons: Object.fromEntries(reasons) }),
  };
  return json(health, state === 'ok' ? 200 : 503);
}

/** The routes that show no record, and so need no token. */
export const OPEN_ROUTES: Routes = {
  '/': { GET: getViewer },
  '/viewer.js': { GET: () => ok('text/javascript; charset=utf-8', collectorPage().script) },
  '/health': { GET: (_, service) => getHealth(service) },
  '/metrics': {
    GET: (_, service) => ok('text/plain; version=0.0.4; charset=utf-8', renderMetrics(service)),
  },
};
