import { toLevel } from '../../options/to-level.js';
import { attempt } from '../../platform/attempt.js';
import { DEBUG, ERROR, FATAL, INFO, type Level, TRACE, WARN } from '../../record/level.js';
import type { Setting } from '../model.js';
import { quoted, type Reporter } from '../problems.js';

/** What each of our levels is to java.util.logging, as the JDK's own System.Logger pairs them. */
const PAIRS = [
  { level: TRACE, name: 'FINER', value: 400 },
  { level: DEBUG, name: 'FINE', value: 500 },
  { level: INFO, name: 'INFO', value: 800 },
  { level: WARN, name: 'WARNING', value: 900 },
  { level: ERROR, name: 'SEVERE', value: 1000 },
  { level: FATAL, name: 'SEVERE', value: 1000 },
];
const UNPAIRED: Record<string, number> = { FINEST: 300, CONFIG: 700 };

/** The name that java.util.logging writes. A custom level keeps its own. */
export function julName({ name }: Level): string {
  return PAIRS.find(({ level }) => level.name === name)?.name ?? name;
}

/** The lowest of our levels that passes this name or number. As in Java, a bad one is ignored. */
export function fromJulLevel({ value, line }: Setting, reporter: Reporter): Setting | undefined {
  const word = value.trim().toUpperCase();
  const named = PAIRS.find(({ name }) => name === word)?.value ?? UNPAIRED[word];
  const lowest = /^[+-]?\d+$/.test(word) ? Number(word) : named;
  if (lowest !== undefined) {
    return { value: PAIRS.find((pair) => pair.value >= lowest)?.level.name ?? 'OFF', line };
  }
  if (attempt(() => toLevel(word))) return { value: word, line };
  reporter.warn(line, `${quoted(value.trim())} is not a level, so it is ignored`);
  return undefined;
}

/** java.util.logging's root logger has no name. */
export const julLoggerName = (name: string): string => (name === 'root' ? '' : name);
