import { invalid } from './check.js';

/** Quoted text, SimpleDateFormat's letters with at most three X in a row, and what is no letter. */
const DATE_PATTERN = /^('[^']*'|[GyYMLwWDdFEuaHkKhmsSzZ]|X(?!XXX)|[^a-zA-Z'])+$/;

/** Refuses what SimpleDateFormat refuses. Kept apart from the formatter, which a page may not need. */
export function checkDatePattern(option: string, pattern: unknown): void {
  if (typeof pattern !== 'string' || !DATE_PATTERN.test(pattern)) {
    invalid(option, pattern, `a date pattern such as "'.'yyyy-MM-dd"`);
  }
}
