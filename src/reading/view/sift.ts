import type { Level } from '../../record/level.js';
import { wantsLogger } from '../query/conditions.js';
import type { Origin, RecordTable, Row } from './record-table.js';
import type { Scope } from './scope.js';
import type { ViewQuery } from './view-query.js';

/** A level that some record has. */
export interface LevelTally extends Level {
  count: number;
}

/** The records of a scope that pass the filters. A count leaves its own filter out of account. */
export interface Hits {
  rows: Row[];
  byLevel: Map<string, LevelTally>;
  byLogger: Map<string, number>;
  bySource: Map<string, number>;
  /** The sessions with a record that passes, whatever its level and logger. */
  sessions: Set<string>;
}

function addTo(counts: Map<string, number>, key: string, count: number): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}

/** Applies the filters. `verdicts` are those of a content scan, if there is one. */
export function sift(
  table: RecordTable,
  scope: Scope,
  query: ViewQuery,
  verdicts?: boolean[],
): Hits {
  const { from = -Infinity, to = Infinity, levels, level: lowest } = query;
  const passesLevel = ({ level }: Origin): boolean =>
    (!levels.length || levels.includes(level.name)) && (!lowest || level.value >= lowest.value);
  const passesLogger = ({ logger }: Origin): boolean => wantsLogger(query, logger);

  const passes = table.origins.map((origin) => passesLevel(origin) && passesLogger(origin));
  const counts = new Uint32Array(passes.length);
  const rows: Row[] = [];
  for (const row of scope.rows) {
    if ((verdicts && !verdicts[row.index]) || row.time < from || row.time > to) continue;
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
    const tally = hits.byLevel.get(origin.level.name) ?? { ...origin.level, count: 0 };
    hits.byLevel.set(tally.name, tally);
    if (passesLogger(origin)) tally.count += count;
    addTo(hits.byLogger, origin.logger, passesLevel(origin) ? count : 0);
    addTo(hits.bySource, origin.source, passes[origin.id] ? count : 0);
    if (count) hits.sessions.add(origin.session);
  }
  return hits;
}
