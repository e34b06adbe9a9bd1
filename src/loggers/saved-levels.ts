import { toLevel } from '../options/to-level.js';
import { attempt } from '../platform/attempt.js';
import { print } from '../platform/print.js';
import { nodeOf } from './hierarchy.js';

import { type Spool, storageNameOf } from './spool.js';
import { reportProblem } from './report-problem.js';

/** The key in localStorage. Its value is typed by hand, as `debug` or `shop.cart=trace, shop=debug`. */
export const levelsKeyOf = (spool: Spool): string => `${storageNameOf(spool)}.levels`;

/** Lays the levels that someone has set on this device over the configured ones. */
export function applySavedLevels(spool: Spool): void {
  const key = levelsKeyOf(spool);
  const saved = globalThis.document && attempt(() => localStorage.getItem(key));
  if (!saved) return;
  print('info', `localStorage['${key}'] sets levels: ${saved}`);
  for (const setting of saved.split(',')) {
    const [level, name = ''] = setting
      .trim()
      .split(/\s*=\s*/)
      .reverse();
    try {
      nodeOf(spool, name).own.level = toLevel(level);
    } catch (error) {
      reportProblem(spool, `${key} is wrong`, error);
    }
  }
}
