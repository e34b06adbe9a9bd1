// What several components derive from a view. Each is computed once for the present hits.
import type { Fields } from '../../reading/json-values.js';
import type { Hits } from '../../reading/view/hits.js';
import type { LogView } from '../../reading/view/log-view.js';
import { coveredBy } from '../../reading/view/summary.js';
import { visitsOf } from '../../reading/view/visits.js';

/** Makes a function of a view remember its result until the view's records or filters change. */
export function perHits<Result>(compute: (log: LogView) => Result): (log: LogView) => Result {
  const results = new WeakMap<Hits, Result>();
  return (log) => {
    const result = results.get(log.hits) ?? compute(log);
    results.set(log.hits, result);
    return result;
  };
}

/** The routes, interactions, vitals, hangs and crashes of whomever the filters are about. */
export const eventsIn = perHits((log) => log.scope.events.filter(coveredBy(log)));

/** Their visits, with the web vitals. */
export const visitsIn = perHits((log) => visitsOf(eventsIn(log)));

/** The names of the logs on the timeline, if there are several. The main source may have none. */
export const sourceNamesIn = perHits(({ hits }) =>
  hits.bySource.size > 1 ? [...hits.bySource.keys()].sort() : [],
);

/** What each export on the timeline says of itself, with its name. */
export const exportsIn = perHits(({ state, title }): { name: string; meta: Fields }[] => {
  const found = (state.sources ?? []).flatMap(({ name, meta }) => (meta ? { name, meta } : []));
  // report.html and a collector describe records that are in no export's file.
  const isListed = found.some(({ meta }) => JSON.stringify(meta) === JSON.stringify(state.meta));
  return state.meta && !isListed ? [{ name: title, meta: state.meta }, ...found] : found;
});

/** The sessions of which the store has deleted the first records. */
export const cutSessionsIn = perHits(({ scope, state, query }): string[] => {
  if (query.files.length || query.hiddenSources.length) return [];
  const cut = scope.sessions.filter(
    ({ id, count, notices }) => (state.everStored?.get(id) ?? 0) > count - notices,
  );
  return cut.map(({ id }) => id);
});
