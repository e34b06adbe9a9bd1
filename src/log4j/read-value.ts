import { toLevel } from '../options/to-level.js';
import { attempt } from '../platform/attempt.js';
import { DEBUG, type Level } from '../record/level.js';
import type { Setting } from './model.js';
import { quoted, type Reporter } from './problems.js';

/** `true` or `false` in any letter case. Anything else is warned of, and counts as not set. */
export function readFlag(
  name: string,
  setting: Setting | undefined,
  reporter: Reporter,
): boolean | undefined {
  if (!setting) return undefined;
  const word = setting.value.trim().toLowerCase();
  if (word === 'true' || word === 'false') return word === 'true';
  if (word && word !== 'null') {
    reporter.warn(
      setting.line,
      `${name} must be true or false; ${quoted(setting.value)} is ignored`,
    );
  }
  return undefined;
}

/** A level, or undefined for `inherited` and `null`. As in log4j, an unknown one is `fallback`. */
export function readLevel(
  { value, line }: Setting,
  reporter: Reporter,
  fallback: Level | null = DEBUG,
): Level | undefined {
  // A custom level is written NAME#its.Class.
  const name = value.replace(/#.*/s, '').trim();
  if (/^(inherited|null)$/i.test(name)) return undefined;
  const level = attempt(() => toLevel(name));
  if (!level) {
    const outcome = fallback ? `${fallback.name} is used` : 'it is ignored';
    reporter.warn(
      line,
      `${quoted(name)} is not a level, so ${outcome}. defineLevel adds custom ones`,
    );
  }
  return level ?? fallback ?? undefined;
}
