import { redactorOf } from '../../loggers/spool.js';
import { checkKeys } from '../../options/check.js';
import { toLevel } from '../../options/to-level.js';
import { type Level, type LevelInput, OFF } from '../../record/level.js';
import { checkIgnore, type IgnoreRule } from '../ignore.js';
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

const MAX_REMEMBERED_VIOLATIONS = 500;

/** The options of `captureErrors`. */
export interface ErrorOptions extends CaptureOptions {
  /** Leaves out the errors whose message or URL contains one of these texts or matches a pattern. */
  ignore?: readonly (string | RegExp)[];
  /** The level of a script, style sheet, image or medium that fails to load. `false` drops them. */
  resources?: LevelInput | false;
  /** The same for images alone. */
  images?: LevelInput | false;
}

interface Settings {
  ignore?: readonly IgnoreRule[];
  resources?: Level;
  images?: Level;
}

function readLevel(option: string, input: LevelInput | false | undefined): Level | undefined {
  return input === undefined ? input : toLevel(input === false ? OFF : input, option);
}

function watchErrors({ spool, listen, settings }: Hooks<Settings>): void {
  function reportResource(problem: Problem): void {
    const kind = /^(img|image)$/.test(`${problem.data.element}`) ? 'images' : 'resources';
    const level = settings().findLast((own) => own[kind])?.[kind];
    if (level?.value !== OFF.value) report(spool, problem, level);
  }

  listen<ErrorEvent>('error', (event) => {
    if (event.target === event.currentTarget) {
      errorStateOf(spool).lastHeard = { event, thrown: event.error };
      report(spool, uncaughtError(event, redactorOf(spool)));
    } else {
      const problem = failedResource(event.target);
      if (problem) reportResource(problem);
    }
  });
}

function watchRejections({ spool, listen }: Hooks): void {
  const reported = new WeakMap<object, Problem>();
  const promiseOf = (event: RejectionEvent): object => event.detail?.promise ?? event.promise;

  listen<RejectionEvent>('unhandledrejection', (event) => {
    const problem = unhandledRejection(event, redactorOf(spool));
    errorStateOf(spool).lastHeard = { event, thrown: problem.thrown };
    if (report(spool, problem) && promiseOf(event)) reported.set(promiseOf(event), problem);
  });
  listen<RejectionEvent>('rejectionhandled', (event) => {
    const problem = reported.get(promiseOf(event));
    if (problem) report(spool, handledLate(problem), 'info');
  });
}

/** Each violation is logged once, or a policy that blocks the shipping would be violated for ever. */
function watchPolicy({ spool, listen }: Hooks): void {
  const seen = new Set<string>();
  listen<SecurityPolicyViolationEvent>('securitypolicyviolation', (event) => {
    const problem = policyViolation(event);
    const key = Object.values(problem.data).join();
    if (seen.has(key)) return;
    if (seen.size >= MAX_REMEMBERED_VIOLATIONS) seen.clear();
    seen.add(key);
    report(spool, problem, event.disposition === 'report' ? 'warn' : 'error');
  });
}

function watchPage(hooks: Hooks<Settings>): void {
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
  checkKeys('captureErrors', options, 'logspool ignore resources images');
  const { ignore } = options;
  checkIgnore(ignore);
  const resources = readLevel('resources', options.resources);
  const images = readLevel('images', options.images) ?? resources;
  return install(ERRORS_LOGGER, options, watchPage, { settings: { ignore, resources, images } });
}
