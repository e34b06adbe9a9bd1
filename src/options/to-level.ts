import { pageState } from '../platform/page-state.js';
import { ALL, DEBUG, ERROR, FATAL, INFO, type Level, OFF, TRACE, WARN } from '../record/level.js';
import { invalid } from './check.js';

/** Finds a standard or custom level, or throws an error that names `option`. */
export function toLevel(input: unknown, option = 'level'): Level {
  if (typeof (input as Level | null)?.value === 'number') return input as Level;
  const known = [ALL, TRACE, DEBUG, INFO, WARN, ERROR, FATAL, OFF, ...pageState().customLevels];
  const wanted = String(input).toUpperCase();
  return (
    known.find(({ name }) => name === wanted) ??
    invalid(option, input, `one of ${known.map(({ name }) => name).join(', ')}`)
  );
}
