import { setUpLogging } from './logging.js';

// An extension has no server of its own, and is told one by the test.
globalThis.setUpLogging = setUpLogging;
if (location.protocol === 'http:') setUpLogging();
