import { renderMetrics } from '../metrics.js';
import type { Routes } from './api-routes.js';
import { json, ok } from './exchange.js';

/** The routes that show no record, and so need no token. */
export const OPEN_ROUTES: Routes = {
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
