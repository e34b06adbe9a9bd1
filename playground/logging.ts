// All that an app needs to write in order to have what the playground shows.
import { configure, consoleAppender, MDC, rollingFile } from 'logspool';
import { captureAll } from 'logspool/capture';
import { openReportDialog } from 'logspool/report';
import { limits, release, user } from './state.js';

/** Called again whenever a control changes a limit or the release. */
export function configureLogging(): void {
  const { maxFileSize, maxBackups } = limits.get();
  configure({
    // Each record carries this, so a fault can be tied to the deploy that brought it.
    app: { name: 'Fernhill', version: release.get() },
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

/** Called at start-up as well as at sign-in, since a returning user's new tab has an empty MDC. */
export function nameTheUser(): void {
  const name = user.get();
  if (name) MDC.put('user', name);
}

export function startLogging(): void {
  configureLogging();
  nameTheUser();
  captureAll();
}

export function reportProblem(): void {
  void openReportDialog({ url: '/sessions' });
}
