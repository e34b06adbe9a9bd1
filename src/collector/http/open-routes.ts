import { collectorPage } from '../../viewer/collector-page.js';
import { renderMetrics } from '../metrics.js';
import type { Routes } from './api-routes.js';
import { type Answer, json, ok } from './exchange.js';

function getViewer(): Answer {
  const answer = ok('text/html; charset=utf-8', collectorPage().html);
  answer.headers['content-security-policy'] =
    "default-src 'self'; img-src data:; frame-ancestors 'none'";
  return answer;
}

/** The routes that show no record, and so need no token. */
export const OPEN_ROUTES: Routes = {
  '/': { GET: getViewer },
  '/viewer.js': { GET: () => ok('text/javascript; charset=utf-8', collectorPage().script) },
  '/health': {
    GET(_, { state, outlets }) {
      const destinations = Object.fromEntries(
        outlets.map(({ destination, up }) => [destination.name, up ? 'up' : 'down']),
      );
      return json({ status: state, destinations }, state === 'ok' ? 200 : 503);
    },
  },
  '/metrics': {
    GET: (_, service) => ok('text/plain; version=0.0.4; charset=utf-8', renderMetrics(service)),
  },
};
