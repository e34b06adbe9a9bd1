import { attempt } from '../../platform/attempt.js';
import { listen } from '../../platform/listen.js';
import { trustedUrl } from '../connection/create-worker.js';

/** The options are read before the URL is found wrong, so nothing is started. */
function sharedWorkersCanOutlive(): boolean {
  let isKnown = false;
  const options = {
    get extendedLifetime() {
      isKnown = true;
      return true;
    },
  };
  attempt(() => new SharedWorker(trustedUrl('http://['), options as WorkerOptions));
  return isKnown;
}

/**
 * Runs the worker's file once more, as the relay of worker/shipping/relay.ts. `onReady` is never
 * called in a browser whose shared workers end with their last page.
 */
export function openRelay(workerFile: string, onReady: (port: MessagePort) => void): void {
  if (!sharedWorkersCanOutlive()) return;
  const options = { name: 'logspool relay', extendedLifetime: true };
  const port = attempt(() => new SharedWorker(trustedUrl(workerFile), options).port);
  if (!port) return;
  // Chromium evicts a page from the back/forward cache when a shared worker's message reaches it.
  const stopListening = listen('pagehide', () => port.close());
  port.onmessage = () => {
    stopListening();
    onReady(port);
  };
}
