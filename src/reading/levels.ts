import { DEBUG, ERROR, FATAL, INFO, TRACE, WARN } from '../record/level.js';

/** The standard levels. A record's severity is an index into this list. */
export const SEVERITIES = [TRACE, DEBUG, INFO, WARN, ERROR, FATAL];
export const WARN_SEVERITY = SEVERITIES.indexOf(WARN);
export const ERROR_SEVERITY = SEVERITIES.indexOf(ERROR);

const BY_NAME = new Map([
  ...SEVERITIES.map(({ name }, severity) => [name, severity] as const),
  ['WARNING', WARN_SEVERITY],
]);

/** A custom level counts as the standard one below its value, or as INFO where only its name is known. */
export function severityOf(name: string, value = INFO.value): number {
  return (
    BY_NAME.get(name) ??
    BY_NAME.get(name.toUpperCase()) ??
    Math.max(
      0,
      SEVERITIES.findLastIndex((level) => level.value <= value),
    )
  );
}
