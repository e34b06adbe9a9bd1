import { ERROR_SEVERITY, SEVERITIES } from '../levels.js';
import type { Query } from '../query/query.js';
import { isWithin } from '../query/search-text.js';
import type { RecordTable } from './record-table.js';
import type { SessionInfo, StoredFile } from './source.js';

/** The records of the chosen session and files, each once, and all sessions of those files. */
export interface Scope {
  rows: Uint32Array;
  sessions: SessionInfo[];
  start: number;
  end: number;
}

/** The records of a scope that pass the filters. A count leaves its own filter out of account. */
export interface Hits {
  rows: Uint32Array;
  bySeverity: Uint32Array;
  byLogger: Uint32Array;
}

/** Picks a scope from `order`. `files` are those still stored, where the source has any. */
export function scopeOf(
  table: RecordTable,
  order: readonly number[],
  query: Query,
  files: StoredFile[] | undefined,
): Scope {
  const { origins, times, entries } = table;
  const chosen = files?.filter(({ id }) => !query.files.length || query.files.includes(id));
  const firstEntries = new Map(chosen?.map(({ id, start }) => [id, start]));
  const session = query.session === undefined ? undefined : table.sessions.ids.get(query.session);
  const sessions = table.sessions.list.map((id) => {
    return { id, start: Infinity, end: -Infinity, count: 0, errors: 0 };
  });
  const rows = new Uint32Array(order.length);
  let count = 0;
  let previous = -1;
  let file = -1;
  let firstEntry = 0;
  for (let position = 0; position < order.length; position++) {
    const index = order[position]!;
    const origin = origins[index]!;
    if (files && origin.file !== file)
      firstEntry = firstEntries.get((file = origin.file)) ?? Infinity;
    if (entries[index]! < firstEntry || (previous >= 0 && table.isSame(previous, index))) continue;
    previous = index;

    const time = times[index]!;
    const tally = sessions[origin.session]!;
    tally.count++;
    if (origin.severity >= ERROR_SEVERITY) tally.errors++;
    if (time < tally.start) tally.start = time;
    if (time > tally.end) tally.end = time;
    if (query.session === undefined || origin.session === session) rows[count++] = index;
  }
  const inScope = sessions.filter(({ id }) => id === (query.session ?? id));
  return {
    rows: rows.subarray(0, count),
    sessions: sessions.filter((tally) => tally.count),
    start: inScope.reduce((time, { start }) => Math.min(time, start), Infinity),
    end: inScope.reduce((time, { end }) => Math.max(time, end), -Infinity),
  };
}

/** Applies the filters. `verdicts` are those of the text and MDC filters, if there are any. */
export function sift(table: RecordTable, scope: Scope, query: Query, verdicts?: boolean[]): Hits {
  const { origins, times } = table;
  const { from = -Infinity, to = Infinity, severities, loggers, hiddenLoggers } = query;
  const severityPasses = SEVERITIES.map((_, n) => !severities.length || severities.includes(n));
  const loggerPasses = table.loggers.list.map((name) => {
    const covers = (ancestor: string): boolean => isWithin(name, ancestor);
    return (!loggers.length || loggers.some(covers)) && !hiddenLoggers.some(covers);
  });
  const rows = new Uint32Array(scope.rows.length);
  const bySeverity = new Uint32Array(SEVERITIES.length);
  const byLogger = new Uint32Array(loggerPasses.length);
  let count = 0;
  for (let position = 0; position < rows.length; position++) {
    const index = scope.rows[position]!;
    if ((verdicts && !verdicts[index]) || times[index]! < from || times[index]! > to) continue;
    const { severity, logger } = origins[index]!;
    if (severityPasses[severity]) byLogger[logger]!++;
    if (!loggerPasses[logger]) continue;
    bySeverity[severity]!++;
    if (severityPasses[severity]) rows[count++] = index;
  }
  return { rows: rows.subarray(0, count), bySeverity, byLogger };
}
