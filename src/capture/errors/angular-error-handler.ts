import { redactorOf, type Spool, spoolOf } from '../../loggers/spool.js';
import { checkOptions } from '../../options/check-options.js';
import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import { print } from '../../platform/print.js';
import { inspectable, serialise } from '../../values/serialise.js';
import type { IgnoreRules } from '../install.js';
import type { ErrorOptions } from './capture-errors.js';
import { titleOf } from './problem.js';
import { errorStateOf, matchesProblem, report } from './reporter.js';

/** What Angular takes as its `ErrorHandler`. */
export interface AngularErrorHandler {
  handleError(error: unknown): void;
}

/** Angular can listen on the window too, and then passes on what `captureErrors` has just seen. */
function wasHeardOnWindow(spool: Spool, thrown: unknown): boolean {
  const state = errorStateOf(spool);
  const { lastHeard } = state;
  state.lastHeard = undefined;
  return !!lastHeard && (lastHeard.thrown === thrown || !!lastHeard.event.eventPhase);
}

function handle(spool: Spool, error: unknown, ignore?: IgnoreRules): void {
  print('error', 'ERROR', inspectable(error, serialise(error, redactorOf(spool))));
  if (wasHeardOnWindow(spool, error)) return;
  // zone.js may wrap the reason of a rejection in an error of its own.
  const thrown = (error as { rejection?: unknown } | undefined)?.rejection ?? error;
  const message = `Uncaught ${titleOf(thrown, spool)}`;
  const problem = { message, data: { type: 'angular' }, thrown };
  if (!matchesProblem(problem, ignore)) report(spool, problem);
}

/**
 * Logs the errors that Angular catches to `capture.errors`, and prints them as Angular does:
 * `{ provide: ErrorHandler, useValue: angularErrorHandler() }`.
 */
export function angularErrorHandler(
  options: Pick<ErrorOptions, 'logspool' | 'ignore'> = {},
): AngularErrorHandler {
  checkOptions('capture', 'angularErrorHandler', options);
  const { logspool, ignore } = options;
  return {
    handleError: (error) =>
      attempt(() => outsideZone(() => handle(spoolOf(logspool), error, ignore))),
  };
}
