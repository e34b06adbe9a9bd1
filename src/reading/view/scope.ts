import { ERROR_SEVERITY } from '../levels.js';
import { wantsSession } from '../query/conditions.js';
import { eventTimeOf, type Topic, topicOf } from './events.js';
import type { MergedTable } from './merged-table.js';
import { isSameRecord, type Origin, type Row } from './record-table.js';
import type { StoredFile } from './source.js';
import type { ViewQuery } from './view-query.js';

/** A session, as far as its records have been read. Times are in milliseconds. */
export interface SessionStats {
  id: string;
  start: number;
  end: number;
  count: number;
  /** How many of them are notices of dropped records. */
  notices: number;
  errors: Row[];
  last?: Row;
}

/** The records of the chosen session, files and sources, each once. */
export interface Scope {
  rows: Row[];
  /** Those of `rows` that have a topic, except requests, of which there are many. */
  events: Row[];
  /** All sessions of the chosen files and sources. */
  sessions: SessionStats[];
  start: number;
  end: number;
}

/** How the rows of one origin are filtered and counted. */
interface OriginRule {
  /** Rows with a lower position are pruned from the store, or not chosen. */
  firstPosition: number;
  stats: SessionStats;
  isInSession: boolean;
  topic: Topic | undefined;
}

function countIn(stats: SessionStats, row: Row, time: number): void {
  stats.count++;
  if (row.origin.severity >= ERROR_SEVERITY) stats.errors.push(row);
  if (time < stats.start) stats.start = time;
  if (time > stats.end) stats.end = time;
  stats.last = row;
}

/** Picks a scope from a timeline. `files` are those still stored, where the source has any. */
export function scopeOf(
  table: MergedTable,
  order: readonly Row[],
  query: ViewQuery,
  files: StoredFile[] = [],
): Scope {
  const chosen = files.filter(({ id }) => !query.files.length || query.files.includes(id));
  const firstPositions = new Map(chosen.map(({ id, start }) => [id, start]));
  const statsById = new Map<string, SessionStats>();

  function ruleOf({ session: id, source, file, logger }: Origin): OriginRule {
    const stats = statsById.get(id) ?? {
      id,
      start: Infinity,
      end: -Infinity,
      count: 0,
      notices: 0,
      errors: [],
    };
    statsById.set(id, stats);
    const firstStored = file ? (firstPositions.get(file) ?? Infinity) : -Infinity;
    return {
      firstPosition: query.hiddenSources.includes(source) ? Infinity : firstStored,
      stats,
      // A server's log knows no sessions, and is there to be read beside any.
      isInSession: wantsSession(query, id) || (!id && !!source),
      topic: topicOf(logger),
    };
  }

  const rules = table.origins.map(ruleOf);
  const rows: Row[] = [];
  const events: Row[] = [];
  let start = Infinity;
  let end = -Infinity;
  let previous: Row | undefined;
  for (const row of order) {
    const rule = rules[row.origin.id];
    if (!rule || row.position < rule.firstPosition) continue;
    if (previous && isSameRecord(previous, row)) continue;
    previous = row;
    const { stats, topic } = rule;
    const time = topic === 'health' ? eventTimeOf(row) : row.time;
    countIn(stats, row, time);
    if (topic === 'notice') stats.notices++;
    if (!rule.isInSession) continue;
    rows.push(row);
    if (topic && topic !== 'request') events.push(row);
    if (time < start) start = time;
    if (time > end) end = time;
  }
  const sessions = [...statsById.values()].filter(({ id, count }) => id && count);
  return { rows, events, sessions, start, end };
}
