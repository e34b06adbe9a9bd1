import { SEVERITIES, severityOf } from '../reading/levels.js';
import { detached, type Entry } from './entry.js';

/** Senders choose the names, so past this many apps the rest are counted together. */
const MAX_APPS = 100;
const MAX_NAME_CHARS = 100;
const OTHER = 'other';
const LEVELS = SEVERITIES.map(({ name }) => name);

/** The new records since the start, by app and level, for the metrics. */
export class RecordCounts {
  readonly byApp = new Map<string, Map<string, number>>();

  add(entries: readonly Entry[]): void {
    for (const { app, level } of entries) {
      const levels = this.byApp.get(app) ?? this.levelsOfNew(app);
      const name = levels.has(level) ? level : (LEVELS[severityOf(level)] ?? 'INFO');
      levels.set(name, (levels.get(name) ?? 0) + 1);
    }
  }

  /** Every level starts at 0, so that Prometheus sees an app's first error as a rise. */
  private levelsOfNew(app: string): Map<string, number> {
    const fits = this.byApp.size < MAX_APPS && app.length <= MAX_NAME_CHARS;
    const name = fits ? detached(app) : OTHER;
    const levels = this.byApp.get(name) ?? new Map(LEVELS.map((level) => [level, 0]));
    this.byApp.set(name, levels);
    return levels;
  }
}
