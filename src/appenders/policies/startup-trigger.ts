import type { TriggeringPolicy } from './policy.js';

/** Rolls when the file is first opened, so that each page load begins a file of its own. */
export function startupTrigger(): TriggeringPolicy {
  const rolled = new Set<string>();
  return {
    open({ rules, roll }) {
      if (!rolled.has(rules.file)) roll();
      rolled.add(rules.file);
    },
  };
}
