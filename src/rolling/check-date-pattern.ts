import { invalid } from '../options/check.js';

/** Refuses what SimpleDateFormat refuses. Apart from the formatter, which a page may not need. */
export function checkDatePattern(option: string, pattern: unknown): void {
  if (
    typeof pattern !== 'string' ||
    !/^('[^']*'|[GyYMLwWDdFEuaHkKhmsSzZ]|X(?!XXX)|[^a-zA-Z'])+$/.test(pattern)
  ) {
    invalid(option, pattern, `a date pattern such as "'.'yyyy-MM-dd"`);
  }
}
