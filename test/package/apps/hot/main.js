import { flush, getLogger } from 'logspool';
import { captureConsole, captureErrors, captureNavigation } from 'logspool/capture';
import { setUpLogging } from '../exercise.js';

const edition = 0;

// Nothing is undone on disposal, as an app would forget to.
setUpLogging();
captureConsole();
captureErrors();
captureNavigation();
getLogger('app').info(`edition ${edition}`);
console.info(`console ${edition}`);
await flush({ ship: true });
(globalThis.editions ??= []).push(edition);

if (import.meta.hot) import.meta.hot.accept();
