import { createCollector } from 'logspool/collector';

let collector;

export function POST(request) {
  collector ??= createCollector({ dir: process.env.LOGS_DIR, readToken: 't' });
  return collector.fetch(request);
}

export const GET = POST;
