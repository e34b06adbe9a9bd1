import { SEVERITIES, WARN_SEVERITY } from '../levels.js';
import { traceIdOf } from '../query/trace-id.js';
import { eventKindOf, topicOf } from './events.js';
import { recordOf, type Row } from './record-table.js';
import { indexIn } from './timeline.js';

const MAX_ROWS_LOOKED_BACK = 20_000;
const MAX_STEPS_PARSED = 300;
/** How many steps of each kind are listed, so that a burst of requests leaves room for the click. */
const QUOTAS = { route: 2, interaction: 4, health: 2, problem: 3, request: 2, record: 2 };
/** A router loads a route's data first, and changes the address when all of it has come. */
const LOADER_QUOTAS = { health: 0, problem: 2, request: 3, record: 0 };
const MAX_LOADING_MS = 10_000;

type StepKind = keyof typeof QUOTAS;

function stepKindOf({ origin }: Row): StepKind | undefined {
  const topic = topicOf(origin.logger);
  if (topic === 'navigation') return 'route';
  if (topic === 'interaction' || topic === 'health') return topic;
  if (topic === 'vital') return undefined;
  if (origin.severity >= WARN_SEVERITY) return 'problem';
  if (topic === 'request') return topic;
  return SEVERITIES[origin.severity]?.name === 'INFO' ? 'record' : undefined;
}

/** A test for rows of the same session, or in a server's log of the same trace, or else thread. */
function relatedTo(row: Row): (other: Row) => boolean {
  const { session, source } = row.origin;
  if (session) return ({ origin }) => origin.session === session;
  const record = recordOf(row);
  const traceId = traceIdOf(record);
  if (traceId) return ({ line }) => line.includes(traceId);
  const thread = record.thread ? `"thread":${JSON.stringify(record.thread)}` : '';
  return ({ origin, line }) => !origin.session && origin.source === source && line.includes(thread);
}

/**
 * The steps that led to a row, oldest first: those on its route, the requests that loaded that
 * route, and what the user did on the route before. `rows` is a part of a timeline.
 */
export function stepsBefore(rows: readonly Row[], row: Row): Row[] {
  const end = indexIn(rows, row);
  const room = { ...QUOTAS };
  const isRelated = relatedTo(row);
  const steps: Row[] = [];
  let parsed = 0;
  /** Requests and warnings before this time belong to an earlier route. */
  let loadingSince = -Infinity;
  for (const earlier of rows.slice(Math.max(0, end - MAX_ROWS_LOOKED_BACK), end).reverse()) {
    const kind = isRelated(earlier) ? stepKindOf(earlier) : undefined;
    const isOnEarlierRoute = room.route < QUOTAS.route;
    // The loading began no earlier than the click that asked for the route.
    if (kind === 'interaction' && isOnEarlierRoute) loadingSince = Infinity;
    if (!kind || !room[kind] || (kind in LOADER_QUOTAS && earlier.time < loadingSince)) continue;
    if (kind === 'route' && !eventKindOf(recordOf(earlier))) {
      parsed++;
      if (parsed > MAX_STEPS_PARSED) break;
      continue;
    }
    room[kind]--;
    steps.unshift(earlier);
    if (!room.route) break;
    if (kind !== 'route') continue;
    Object.assign(room, LOADER_QUOTAS);
    loadingSince = earlier.time - MAX_LOADING_MS;
  }
  return steps;
}
