import { ERROR_SEVERITY } from '../levels.js';
import { wantsSession } from '../query/conditions.js';
import { isSameRecord, type Origin, type RecordTable, type Row } from './record-table.js';
import type { StoredFile } from './source.js';
import { eventTimeOf } from './story.js';
import { type Topic, topicOf } from './topics.js';
import type { ViewQuery } from './view-query.js';

/** A session, as far as its records have been read. Times are in milliseconds. */
export interface SessionTally {
  id: string;
  start: number;
  end: number;
  count: number;
  errors: number;
  last?: Row;
}

/** The records of the chosen session, files and sources, each once. */
export interface Scope {
  rows: Row[];
  /** Those of `rows` that have a topic, but for requests, of which there are many. */
  landmarks: Row[];
  /** All sessions of the chosen files and sources. */
  sessions: SessionTally[];
  start: number;
  end: number;
}

/** What becomes of the rows of one origin. */
interface Treatment {
  /** Rows with a lower entry are pruned from the store, or not chosen. */
  firstEntry: number;
  tally: SessionTally;
  isInSession: boolean;
  topic: Topic | undefined;
}

function countIn(tally: SessionTally, row: Row, time: number): void {
  tally.count++;
  if (row.origin.severity >= ERROR_SEVERITY) tally.errors++;
  if (time < tally.start) tally.start = time;
  if (time > tally.end) tally.end = time;
  tally.last = row;
}

/** Picks a scope from a timeline. `files` are those still stored, where the source has any. */
export function scopeOf(
  table: RecordTable,
  order: readonly Row[],
  query: ViewQuery,
  files: StoredFile[] = [],
): Scope {
  const chosen = files.filter(({ id }) => !query.files.length || query.files.includes(id));
  const firstEntries = new Map(chosen.map(({ id, start }) => [id, start]));
  const tallies = new Map<string, SessionTally>();

  function treatmentOf({ session: id, source, file, logger }: Origin): Treatment {
    const tally = tallies.get(id) ?? { id, start: Infinity, end: -Infinity, count: 0, errors: 0 };
    tallies.set(id, tally);
    const firstStored = file ? (firstEntries.get(file) ?? Infinity) : 0;
    return {
      firstEntry: query.hiddenSources.includes(source) ? Infinity : firstStored,
      tally,
      // A server's log knows no sessions, and is there to be read beside any.
      isInSession: wantsSession(query, id) || (!id && !!source),
      topic: topicOf(logger),
    };
  }

  const treatments = table.origins.map(treatmentOf);
  const rows: Row[] = [];
  const landmarks: Row[] = [];
  let start = Infinity;
  let end = -Infinity;
  let previous: Row | undefined;
  for (const row of order) {
    const treatment = treatments[row.origin.id];
    if (!treatment || row.entry < treatment.firstEntry) continue;
    if (previous && isSameRecord(previous, row)) continue;
    previous = row;
    const { tally, topic } = treatment;
    const time = topic === 'health' ? eventTimeOf(row) : row.time;
    countIn(tally, row, time);
    if (!treatment.isInSession) continue;
    rows.push(row);
    if (topic && topic !== 'request') landmarks.push(row);
    if (time < start) start = time;
    if (time > end) end = time;
  }
  const sessions = [...tallies.values()].filter(({ id, count }) => id && count);
  return { rows, landmarks, sessions, start, end };
}
