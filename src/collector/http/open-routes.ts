import { collectorPage } from '../../viewer/collector-page.js';
import type { Parts } from '../parts.js';
import { type Answer, ok } from './exchange.js';
import { getHealth } from './health.js';
import { renderMetrics } from './metrics.js';
import type { Routes } from './route.js';

function getViewer(): Answer {
  const answer = ok('text/html; charset=utf-8', collectorPage().html);
  answer.headers['content-security-policy'] =
    "default-src 'self'; img-src data:; frame-ancestors 'none'";
  return answer;
}

const getScript = (): Answer => ok('text/javascript; charset=utf-8', collectorPage().script);

async function getMetrics(parts: Parts): Promise<Answer> {
  return ok('text/plain; version=0.0.4; charset=utf-8', await renderMetrics(parts));
}

/** The routes that show no record, and so need no token. */
export const OPEN_ROUTES: Routes = {
  // Chats and login proxies add parameters to a link.
  '/': { GET: { parameters: 'any', handle: getViewer } },
  '/viewer.js': { GET: { parameters: [], handle: getScript } },
  '/health': { GET: { parameters: [], handle: (_, parts) => getHealth(parts) } },
  '/metrics': { GET: { parameters: [], handle: (_, parts) => getMetrics(parts) } },
};
