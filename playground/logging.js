// All that an app needs to write in order to have what the playground shows.
import { configure, consoleAppender, rollingFile } from 'logspool';
import {
  captureConsole,
  captureErrors,
  captureNavigation,
  captureNetwork,
  captureWebVitals,
} from 'logspool/capture';
import { saved } from './saved.js';

/** The limits that the controls set. */
export const limits = saved('limits', { maxFileSize: '100KB', maxBackups: 5 });

export function configureLogging() {
  const { maxFileSize, maxBackups } = limits.get();
  configure({
    app: { name: 'Fernhill', version: '1.4.2' },
    // Vite and webpack carry the worker's file along by themselves; esbuild doesn't.
    workerUrl: '/logspool-worker.js',
    root: {
      level: 'debug',
      appenders: [
        consoleAppender({ threshold: 'error' }),
        rollingFile({ file: 'app.log', maxFileSize, maxBackups, ship: { url: '/logs' } }),
      ],
    },
  });
}

export function startLogging() {
  configureLogging();
  captureErrors();
  captureConsole();
  captureNetwork();
  captureNavigation();
  captureWebVitals();
}
