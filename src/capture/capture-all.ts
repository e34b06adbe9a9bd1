import { currentContext } from '../loggers/context.js';
import { reportProblem } from '../loggers/report-problem.js';
import { type CallContext, spoolOf } from '../loggers/spool.js';
import { checkOptions } from '../options/check-options.js';
import { afterStart } from '../platform/after-start.js';
import { afterTask } from '../platform/after-task.js';
import { outsideZone } from '../platform/outside-zone.js';
import { captureNavigation } from './capture-navigation.js';
import { captureConsole } from './console/capture-console.js';
import { captureErrors, type ErrorOptions } from './errors/capture-errors.js';
import type { HangOptions } from './health/capture-hangs.js';
import type { CaptureOptions, Undo } from './install.js';
import { captureNetwork, type NetworkOptions } from './network/capture-network.js';

/** The options of `captureAll`: for each capture its own, or `false` to leave it out. */
export interface CaptureAllOptions extends CaptureOptions {
  errors?: ErrorOptions | boolean;
  console?: CaptureOptions | boolean;
  network?: NetworkOptions | boolean;
  navigation?: CaptureOptions | boolean;
  webVitals?: CaptureOptions | boolean;
  interactions?: CaptureOptions | boolean;
  hangs?: HangOptions | boolean;
  crashes?: CaptureOptions | boolean;
}

/**
 * Starts every capture, and gives one undo for all. Errors, the console, requests and navigation are
 * heard at once. The others are fetched when the app has started.
 */
export function captureAll(options: CaptureAllOptions = {}): Undo {
  checkOptions('captureAll', options);
  const { logspool } = options;
  const spool = spoolOf(logspool);
  const undos: Undo[] = [];
  let isUndone = false;

  function start(own: object | boolean | undefined, capture: (own: CaptureOptions) => Undo): void {
    if (own !== false && !isUndone) undos.push(capture({ logspool, ...(own as object) }));
  }

  async function startOthers(contextAtLoad: CallContext): Promise<void> {
    try {
      const { startLateCaptures } = await import('./late-captures.js');
      startLateCaptures(spool, contextAtLoad, (name, capture) => start(options[name], capture));
    } catch (error) {
      reportProblem(spool, 'some captures could not be started', error);
    }
  }

  start(options.errors, captureErrors);
  start(options.console, captureConsole);
  start(options.network, captureNetwork);
  start(options.navigation, captureNavigation);
  if (globalThis.document) {
    // By the end of this script, the app has said who the user is.
    afterTask(() => {
      const context = currentContext(spool);
      afterStart(() => void outsideZone(() => startOthers(context)));
    });
  }
  return () => {
    isUndone = true;
    for (const undo of undos) undo();
  };
}
