import type { Level } from '../../record/level.js';
import { wantsLogger } from '../query/conditions.js';
import type { MergedTable } from './merged-table.js';
import type { Origin, Row } from './record-table.js';
import type { Scope } from './scope.js';
import type { ViewQuery } from './view-query.js';

/** A level that some record has. */
export interface LevelCount extends Level {
  count: number;
}

/** The records of a scope that pass the filters. Each count ignores the filter that it belongs to. */
export interface Hits {
  rows: Row[];
  byLevel: Map<string, LevelCount>;
  byLogger: Map<string, number>;
  bySource: Map<string, number>;
  /** The sessions with a record that passes, whatever its level and logger. */
  sessions: Set<string>;
}

function addTo(counts: Map<string, number>, key: string, count: number): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}

/** Applies the filters. `matches` are those of a content scan, if there is one. */
export function findHits(
  table: MergedTable,
  scope: Scope,
  query: ViewQuery,
  matches?: boolean[],
): Hits {
  const { from = -Infinity, to = Infinity, levels, level: lowest } = query;
  const passesLevel = ({ level }: Origin): boolean =>
    (!levels.length || levels.includes(level.name)) && (!lowest || level.value >= lowest.value);
  const passesLogger = ({ logger }: Origin): boolean => wantsLogger(query, logger);

  const passes = table.origins.map((origin) => passesLevel(origin) && passesLogger(origin));
  const counts = new Uint32Array(passes.length);
  const rows: Row[] = [];
  for (const row of scope.rows) {
    if ((matches && !matches[row.index]) || row.time < from || row.time > to) continue;
    const { id } = row.origin;
    counts[id] = (counts[id] ?? 0) + 1;
    if (passes[id]) rows.push(row);
  }

  const hits: Hits = {
    rows,
    byLevel: new Map(),
    byLogger: new Map(),
    bySource: new Map(),
    sessions: new Set(),
  };
  for (const origin of table.origins) {
    const count = counts[origin.id] ?? 0;
    const level = hits.byLevel.get(origin.level.name) ?? { ...origin.level, count: 0 };
    hits.byLevel.set(level.name, level);
    if (passesLogger(origin)) level.count += count;
    addTo(hits.byLogger, origin.logger, passesLevel(origin) ? count : 0);
    addTo(hits.bySource, origin.source, passes[origin.id] ? count : 0);
    if (count) hits.sessions.add(origin.session);
  }
  return hits;
}
