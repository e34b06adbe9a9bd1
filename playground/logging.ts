// All that an app needs to write in order to have what the playground shows.
import { configure, consoleAppender, MDC, rollingFile, session } from 'logspool';
import { captureAll } from 'logspool/capture';
import { exposeToConsole, openReportDialog } from 'logspool/report';
import { limits, log4jText, release, state, user } from './state.js';
import { toast } from './toast.js';

/** Whether the configuration in force sends anything to the collector. */
export const isShipping = state(true);

const commonOptions = () => ({
  // Each record carries this, so a fault can be tied to the deploy that brought it.
  app: { name: 'Fernhill', version: release.get() },
  // The values in a captured URL are masked, unless they are named here.
  redact: { allow: ['sku'] },
  // Vite and webpack carry the worker's file along by themselves; esbuild doesn't.
  workerUrl: '/logspool-worker.js',
});

function configureOwn(): void {
  configure({
    ...commonOptions(),
    root: {
      level: 'debug',
      appenders: [
        consoleAppender({ threshold: 'error' }),
        rollingFile({ file: 'app.log', ...limits.get(), ship: { url: '/logs' } }),
      ],
    },
  });
  isShipping.set(true);
}

/** At the start, logspool holds the records until log4j's code has been fetched. */
async function configureLogging(): Promise<void> {
  const text = log4jText.get();
  if (text === null) return configureOwn();
  try {
    const log4j = await import('./editor/log4j.js');
    if (text !== log4jText.get()) return;
    log4j.apply(text, commonOptions());
    isShipping.set(log4j.ships(text));
  } catch (error) {
    toast(`The log4j configuration could not be applied, so the playground's own is. ${error}`);
    log4jText.set(null);
  }
}

/** Called at start-up too, since a returning user's new tab has an empty MDC. */
function followUser(): void {
  const name = user.get();
  const before = MDC.get('user');
  if (before && before !== name) session.renew();
  if (name) MDC.put('user', name);
}

export function startLogging(): void {
  void configureLogging();
  for (const setting of [limits, release, log4jText]) setting.watch(configureLogging);
  followUser();
  user.watch(followUser);
  captureAll();
  exposeToConsole();
}

export function reportProblem(): void {
  void openReportDialog({ url: '/sessions' });
}
