import type { Level } from '../../record/level.js';
import { levelValueOf } from '../levels.js';

/** The numbers that loggers write for their levels. */
export const SCALES = {
  pino: { 10: 'TRACE', 20: 'DEBUG', 30: 'INFO', 40: 'WARN', 50: 'ERROR', 60: 'FATAL' },
  python: { 5: 'TRACE', 10: 'DEBUG', 20: 'INFO', 30: 'WARN', 40: 'ERROR', 50: 'FATAL' },
  syslog: ['EMERG', 'ALERT', 'CRIT', 'ERROR', 'WARN', 'NOTICE', 'INFO', 'DEBUG'],
  npm: ['ERROR', 'WARN', 'INFO', 'HTTP', 'VERBOSE', 'DEBUG', 'SILLY'],
  dotnet: ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'],
  otel: { 1: 'TRACE', 5: 'DEBUG', 9: 'INFO', 13: 'WARN', 17: 'ERROR', 21: 'FATAL' },
  monolog: { 100: 'DEBUG', 200: 'INFO', 250: 'NOTICE', 300: 'WARN', 400: 'ERROR', 500: 'FATAL' },
  jul: {
    300: 'FINEST',
    400: 'FINER',
    500: 'FINE',
    700: 'CONFIG',
    800: 'INFO',
    900: 'WARN',
    1000: 'ERROR',
  },
  log4j: { 5e3: 'TRACE', 1e4: 'DEBUG', 2e4: 'INFO', 3e4: 'WARN', 4e4: 'ERROR', 5e4: 'FATAL' },
};

/** The name of one of `SCALES`. */
export type ScaleName = keyof typeof SCALES;

/** The scale that a number most likely belongs to. */
export function likelyScale(number: number): ScaleName {
  if (number < 8) return 'syslog';
  if (number <= 24 && number % 5) return 'otel';
  if (number < 100) return 'pino';
  if (number <= 600) return 'monolog';
  return number <= 1000 ? 'jul' : 'log4j';
}

/** A number between two levels ranks between them, and is named after the lower: `INFO+5`. */
export function levelOnScale(scale: ScaleName, number: number): Level {
  const steps = Object.entries(SCALES[scale]).map(([at, name]) => ({
    at: Number(at),
    name,
    value: levelValueOf(name),
  }));
  const below = steps.findLast(({ at }) => at <= number);
  const above = steps.find(({ at }) => at > number);
  const { at = 0, name = '', value = 0 } = below ?? above ?? {};
  if (at === number) return { name, value };
  const share = below && above ? (number - at) / (above.at - at) : 0;
  return {
    name: `${name}${number > at ? '+' : ''}${number - at}`,
    value: Math.round(value + share * ((above?.value ?? value) - value)),
  };
}
