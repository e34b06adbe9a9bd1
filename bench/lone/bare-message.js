import { postToWorker } from './post-to-worker.js';

postToWorker({ answers: false });
