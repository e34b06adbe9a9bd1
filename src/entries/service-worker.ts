export { runInServiceWorker } from '../service-worker/run-in-service-worker.js';
export { shipAfterClose } from '../service-worker/ship-after-close.js';
export type { ServiceWorkerOptions } from '../service-worker/wake-up.js';
