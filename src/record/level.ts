/** A severity. The values are log4j's, from TRACE 5,000 to FATAL 50,000. */
export interface Level {
  readonly name: string;
  readonly value: number;
}

type StandardName = 'all' | 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'fatal' | 'off';

/** A level's name in any letter case, or the level itself. */
export type LevelInput = StandardName | Uppercase<StandardName> | Capitalize<StandardName> | Level;

export const ALL: Level = { name: 'ALL', value: -2147483648 };
export const TRACE: Level = { name: 'TRACE', value: 5000 };
export const DEBUG: Level = { name: 'DEBUG', value: 10000 };
export const INFO: Level = { name: 'INFO', value: 20000 };
export const WARN: Level = { name: 'WARN', value: 30000 };
export const ERROR: Level = { name: 'ERROR', value: 40000 };
export const FATAL: Level = { name: 'FATAL', value: 50000 };
export const OFF: Level = { name: 'OFF', value: 2147483647 };
