import { runInServiceWorker } from 'logspool/service-worker';
import './plain.js';

runInServiceWorker();
addEventListener('sync', ({ tag }) => globalThis.app.log.info(`sync ${tag}`));
