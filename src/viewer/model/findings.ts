import type { LogView } from '../../reading/view/log-view.js';
import type { Hits } from '../../reading/view/sift.js';
import { subjectOf } from '../../reading/view/subject.js';
import { type Summary, summaryOf } from '../../reading/view/summary.js';
import { visitsOf } from '../../reading/view/visits.js';

/** While a log is being read, a summary of more rows at every step would slow that down. */
const MAX_ROWS_WHILE_BUSY = 2000;

/** Makes a function of a view remember its result until the view's records or filters change. */
export function perHits<Result>(work: (log: LogView) => Result): (log: LogView) => Result {
  const results = new WeakMap<Hits, Result>();
  return (log) => {
    const result = results.get(log.hits) ?? work(log);
    results.set(log.hits, result);
    return result;
  };
}

/** The visits, with their web vitals, of whomever the filters are about. */
export const visitsIn = perHits(({ scope, query, hits }) =>
  visitsOf(scope.landmarks, subjectOf(query, hits)),
);

/** The summary of whomever the filters are about. */
export const summaryIn = perHits(({ scope, query, hits, state, isSettled }): Summary => {
  const isBusy = state.progress !== undefined || !isSettled;
  const rows = isBusy ? scope.rows.slice(0, MAX_ROWS_WHILE_BUSY) : scope.rows;
  return summaryOf({ rows, landmarks: scope.landmarks }, subjectOf(query, hits));
});

/** The names of the logs on the timeline, if there are several. The viewer's own source has none. */
export const sourceNamesIn = perHits(({ hits }) =>
  hits.bySource.size > 1 ? [...hits.bySource.keys()].sort() : [],
);
