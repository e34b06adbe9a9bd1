import { captureAll } from 'logspool/capture';
import { setUpLogging } from './logging.js';

globalThis.captureAll = captureAll;
// The browser tells nothing of an error that a test's own script makes.
globalThis.fail = () => reportError(new Error('broken'));
// An extension has no server of its own, and is told one by the test.
globalThis.setUpLogging = setUpLogging;
if (location.protocol === 'http:') setUpLogging();
