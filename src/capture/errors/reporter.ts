import { loggerOf } from '../../loggers/logger.js';
import { redactorOf, type Spool, storageNameOf } from '../../loggers/spool.js';
import { globalState } from '../../platform/global-state.js';
import type { LevelInput } from '../../record/level.js';
import { isError } from '../../values/is-error.js';
import { shorten } from '../../values/serialise.js';
import { type Folder, foldRepeats } from '../fold-repeats.js';
import { type IgnoreRule, isIgnored } from '../ignore.js';
import { settingsOf } from '../install.js';
import type { Problem } from './problem.js';

export const ERRORS_LOGGER = 'capture.errors';
const MAX_MESSAGE_CHARS = 500;

/** What `captureErrors` and a framework's handler share for one instance. */
interface ErrorState {
  folder: Folder;
  /** The last error that the window told of. A framework may hear of the same one. */
  lastHeard?: { event: Event; thrown: unknown };
}

export function errorStateOf(spool: Spool): ErrorState {
  return globalState(`${storageNameOf(spool)}.errors`, () => ({
    folder: foldRepeats(spool, loggerOf(spool, ERRORS_LOGGER)),
  }));
}

/** Whether a rule matches the message, what was thrown, or the URL. */
export function matchesProblem(problem: Problem, rules: readonly IgnoreRule[]): boolean {
  const { message, data, thrown } = problem;
  const title = message.replace(/^(Uncaught|Unhandled rejection:) /, '');
  const texts = [message, title, isError(thrown) && thrown.message, data.url, data.blocked];
  return texts.some((text) => typeof text === 'string' && isIgnored(text, rules));
}

/** Logs the problem or counts it as a repeat. Gives false if `captureErrors` is to ignore it. */
export function report(spool: Spool, problem: Problem, level: LevelInput = 'error'): boolean {
  const settings = settingsOf<{ ignore?: readonly IgnoreRule[] }>(spool, ERRORS_LOGGER);
  if (settings.some(({ ignore = [] }) => matchesProblem(problem, ignore))) return false;

  const { data, thrown } = problem;
  // Masked before it is cut, so that a cut cannot leave half a secret unmatched.
  const message = shorten(redactorOf(spool).maskText(problem.message), MAX_MESSAGE_CHARS);
  const key = [message, ...Object.values(data), isError(thrown) && thrown.stack].join();
  errorStateOf(spool).folder.add(key, { level, message, data, error: thrown ?? undefined });
  return true;
}
