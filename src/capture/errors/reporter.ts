import { loggerOf } from '../../loggers/logger.js';
import { redactorOf, type Spool, storageNameOf } from '../../loggers/spool.js';
import { globalState } from '../../platform/global-state.js';
import type { LevelInput } from '../../record/level.js';
import { shorten } from '../../values/serialise.js';
import { foldRepeats, type RepeatFolder } from '../fold-repeats.js';
import { type IgnoreRules, isIgnored, settingsOf } from '../install.js';
import { maskUrlsIn } from '../urls.js';
import type { Problem } from './problem.js';

export const ERRORS_LOGGER = 'capture.errors';
const MAX_MESSAGE_CHARS = 500;

/** What `captureErrors` and a framework's handler share for one instance. */
interface ErrorState {
  folder: RepeatFolder;
  /** The last error that the window told of. A framework may hear of the same one. */
  lastHeard?: { event: Event; thrown: unknown };
}

export function errorStateOf(spool: Spool): ErrorState {
  return globalState(`${storageNameOf(spool)}.errorState`, () => ({
    folder: foldRepeats(spool, loggerOf(spool, ERRORS_LOGGER)),
  }));
}

/** Whether a rule matches the message, what was thrown, its stack, or the URL. */
export function matchesProblem(problem: Problem, rules?: IgnoreRules): boolean {
  const { message, data, thrown, address } = problem;
  // Not by `isError`: an extension's error, or a worker's, may arrive as a plain object.
  const error = thrown as Partial<Error> | undefined;
  const title = message.replace(/^(Uncaught|Unhandled rejection:) /, '');
  const texts = [message, title, error?.message, error?.stack, data.url, address];
  return texts.some((text) => typeof text === 'string' && isIgnored(text, rules));
}

/** Logs the problem or counts it as a repeat. Gives false if `captureErrors` is to ignore it. */
export function report(spool: Spool, problem: Problem, level: LevelInput = 'error'): boolean {
  const settings = settingsOf<{ ignore?: IgnoreRules }>(spool, ERRORS_LOGGER);
  if (settings.some(({ ignore }) => matchesProblem(problem, ignore))) return false;

  const { data, thrown } = problem;
  // Masked before it is cut, so that a cut cannot leave half a secret unmatched.
  const masked = redactorOf(spool).maskText(maskUrlsIn(spool, problem.message));
  const message = shorten(masked, MAX_MESSAGE_CHARS);
  const key = [message, ...Object.values(data), (thrown as Error | undefined)?.stack].join();
  errorStateOf(spool).folder.add(key, { level, message, data, error: thrown });
  return true;
}
