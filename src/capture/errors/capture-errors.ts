import { currentContext, withContext } from '../../loggers/context.js';
import type { CallContext } from '../../loggers/spool.js';
import { checkOptions } from '../../options/check-options.js';
import { toLevel } from '../../options/to-level.js';
import { type LevelInput, OFF } from '../../record/level.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import {
  failedResource,
  handledLate,
  policyViolation,
  type Problem,
  type RejectionEvent,
  uncaughtError,
  unhandledRejection,
} from './problem.js';
import { ERRORS_LOGGER, errorStateOf, report } from './reporter.js';
import { joinWorkerErrors } from './join-worker-errors.js';

const MAX_REMEMBERED_VIOLATIONS = 500;
const DEFAULT_FRAMES = 10;
const MAX_FRAMES = 30;

/** The options of `captureErrors`. */
export interface ErrorOptions extends CaptureOptions {
  /** Leaves out the errors whose message, stack or URL contains one of these texts or matches a pattern. */
  ignore?: readonly (string | RegExp)[];
  /** The level of a script, style sheet, image or medium that fails to load. `false` drops them. */
  resources?: LevelInput | false;
  /** The same for images alone. */
  images?: LevelInput | false;
}

function watchErrors({ spool, listen, settings }: Hooks<ErrorOptions>): void {
  const joinWorkerError = joinWorkerErrors(spool);

  function reportResource(problem: Problem): void {
    const isImage = /^(img|image)$/.test(`${problem.data.element}`);
    const levels = settings().map(
      ({ images, resources }) => (isImage ? images : undefined) ?? resources,
    );
    const level = levels.findLast((own) => own !== undefined) ?? 'error';
    if (level && toLevel(level).value !== OFF.value) report(spool, problem, level);
  }

  listen<ErrorEvent>('error', (event) => {
    if (event.target === event.currentTarget) {
      errorStateOf(spool).lastHeard = { event, thrown: event.error };
      const problem = uncaughtError(event, spool);
      joinWorkerError(event, (thrown) => report(spool, { ...problem, thrown }));
    } else {
      const problem = failedResource(event.target, spool);
      if (problem) reportResource(problem);
    }
  });
}

function watchRejections({ spool, listen }: Hooks): void {
  const reported = new WeakMap<object, [Problem, CallContext]>();
  const promiseOf = (event: RejectionEvent): object => event.detail?.promise ?? event.promise;

  listen<RejectionEvent>('unhandledrejection', (event) => {
    const problem = unhandledRejection(event, spool);
    errorStateOf(spool).lastHeard = { event, thrown: problem.thrown };
    if (report(spool, problem) && promiseOf(event)) {
      reported.set(promiseOf(event), [problem, currentContext(spool)]);
    }
  });
  listen<RejectionEvent>('rejectionhandled', (event) => {
    const [problem, context] = reported.get(promiseOf(event)) ?? [];
    if (problem && context)
      withContext(spool, context, () => report(spool, handledLate(problem), 'info'));
  });
}

/** Each violation is logged once, or a policy that blocks the shipping would be violated for ever. */
function watchPolicy({ spool, listen }: Hooks): void {
  const seen = new Set<string>();
  listen<SecurityPolicyViolationEvent>('securitypolicyviolation', (event) => {
    const problem = policyViolation(event, spool);
    const key = Object.values(problem.data).join();
    if (seen.has(key)) return;
    if (seen.size >= MAX_REMEMBERED_VIOLATIONS) seen.clear();
    seen.add(key);
    report(spool, problem, event.disposition === 'report' ? 'warn' : 'error');
  });
}

/** A framework's frames often fill the ten that V8 keeps, and the app's own is then lost. */
function lengthenStacks({ signal }: Hooks): void {
  const setLimit = (from: number, to: number): unknown =>
    Reflect.get(Error, 'stackTraceLimit') === from && Reflect.set(Error, 'stackTraceLimit', to);
  if (setLimit(DEFAULT_FRAMES, MAX_FRAMES)) {
    signal.addEventListener('abort', () => setLimit(MAX_FRAMES, DEFAULT_FRAMES));
  }
}

function watchPage(hooks: Hooks<ErrorOptions>): void {
  lengthenStacks(hooks);
  watchErrors(hooks);
  watchRejections(hooks);
  watchPolicy(hooks);
  hooks.signal.addEventListener('abort', errorStateOf(hooks.spool).folder.reset);
}

/**
 * Logs uncaught errors, unhandled rejections, failed resources and CSP violations to
 * `capture.errors`. An error that repeats is folded into a few records with a count.
 */
export function captureErrors(options: ErrorOptions = {}): Undo {
  checkOptions('capture', 'captureErrors', options);
  return install(ERRORS_LOGGER, options, watchPage);
}
