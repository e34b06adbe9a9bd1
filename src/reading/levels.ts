import { toLevel } from '../options/to-level.js';
import { DEBUG, ERROR, FATAL, INFO, type Level, TRACE, WARN } from '../record/level.js';

/** The standard levels. A record's severity is an index into this list. */
export const SEVERITIES = [TRACE, DEBUG, INFO, WARN, ERROR, FATAL];
export const WARN_SEVERITY = SEVERITIES.indexOf(WARN);
export const ERROR_SEVERITY = SEVERITIES.indexOf(ERROR);

/** The levels of java.util.logging, syslog, Python, npm, Go and .NET, on log4j's scale. */
const OTHER_LEVELS = {
  FINEST: TRACE.value,
  SILLY: TRACE.value,
  FINER: 7500,
  FINE: DEBUG.value,
  VERBOSE: 12_500,
  CONFIG: 15_000,
  HTTP: 15_000,
  NOTICE: 25_000,
  SUCCESS: 25_000,
  WARNING: WARN.value,
  SEVERE: ERROR.value,
  DPANIC: 45_000,
  CRIT: FATAL.value,
  CRITICAL: FATAL.value,
  PANIC: FATAL.value,
  ALERT: 55_000,
  EMERG: 60_000,
  EMERGENCY: 60_000,
};

/** The value of each level that is known by its name, in upper case. */
export const LEVEL_VALUES: ReadonlyMap<string, number> = new Map([
  ...SEVERITIES.map(({ name, value }) => [name, value] as const),
  ...Object.entries(OTHER_LEVELS),
]);

/** A level's rank on log4j's scale: as stated, or else as its name is known, or else INFO's. */
export function levelValueOf(name: string, stated?: number): number {
  return stated ?? LEVEL_VALUES.get(name) ?? LEVEL_VALUES.get(name.toUpperCase()) ?? INFO.value;
}

/** A custom level counts as the standard one below its value. */
export function severityOf(name: string, stated?: number): number {
  const value = levelValueOf(name, stated);
  let severity = SEVERITIES.length - 1;
  while (value < (SEVERITIES[severity]?.value ?? 0) && severity > 0) severity--;
  return severity;
}

/** The level of that name, in any letter case. Throws a TypeError that names `option`. */
export function levelNamed(text: string, option?: string): Level {
  const name = text.toUpperCase();
  const value = LEVEL_VALUES.get(name);
  return value === undefined ? toLevel(text, option) : { name, value };
}
