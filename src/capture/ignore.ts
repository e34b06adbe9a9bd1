import { checkList } from '../options/check.js';

/** A text to look for, or a pattern. */
export type IgnoreRule = string | RegExp;

/** Refuses an `ignore` option that is no list of rules. */
export function checkIgnore(rules: readonly IgnoreRule[] | undefined): void {
  checkList(
    'ignore',
    rules,
    'strings or RegExps',
    (rule) => typeof rule === 'string' || rule?.exec,
  );
}

export function isIgnored(text: string, rules: readonly IgnoreRule[]): boolean {
  return rules.some((rule) =>
    typeof rule === 'string' ? text.includes(rule) : text.search(rule) >= 0,
  );
}
