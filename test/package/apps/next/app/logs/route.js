import { createCollector } from 'logspool/collector';

let collector;

export function POST(request) {
  collector ??= createCollector({ dir: process.env.LOGS_DIR });
  return collector.fetch(request);
}
