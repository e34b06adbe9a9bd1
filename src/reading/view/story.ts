// What the user did and what befell the page, picked from among the records.
import type { LogRecord } from '../../record/record.js';
import { asText, isObject } from '../json-values.js';
import { SEVERITIES, WARN_SEVERITY } from '../levels.js';
import { traceIdOf } from '../query/trace-id.js';
import { recordOf, type Row } from './record-table.js';
import { positionOf } from './timeline.js';
import { topicOf } from './topics.js';

const MAX_HEALTH_RECORDS = 500;
const MAX_ROWS_LOOKED_BACK = 20_000;
const MAX_STEPS_PARSED = 300;
/** How many steps of each kind are told, so that a burst of requests leaves room for the click. */
const STEP_QUOTAS = { route: 2, interaction: 4, health: 2, trouble: 3, request: 2, record: 2 };

type StepKind = keyof typeof STEP_QUOTAS;

/** What a record stands for in the story of a session. */
export type Beat = 'route' | 'interaction' | 'request' | 'hang' | 'crash';

/** A hang or a crash. `row` and `record` are the last that tell of it. */
export interface Incident {
  beat: 'hang' | 'crash';
  row: Row;
  record: LogRecord;
  start: number;
  end: number;
}

/** Undefined for a record that is no part of the story. */
export function beatOf({ logger, data }: LogRecord): Beat | undefined {
  const topic = topicOf(logger);
  const type = isObject(data) ? data.type : undefined;
  if (topic === 'interaction' || topic === 'request') return topic;
  if (topic === 'navigation' && (type === 'page' || type === 'route')) return 'route';
  return topic === 'health' && (type === 'hang' || type === 'crash') ? type : undefined;
}

/** The address that a route's record leads to, without the site's own origin. */
export function routeOf({ message }: LogRecord): string {
  return message.replace(/^(page|route) /, '');
}

/** When a health record's event happened. A page's end is written when it is found, maybe days later. */
export function eventTimeOf(row: Row): number {
  const { data } = recordOf(row);
  return (isObject(data) && Date.parse(asText(data.lastSeen))) || row.time;
}

function incidentOf(row: Row): Incident | undefined {
  const record = recordOf(row);
  const beat = beatOf(record);
  if (beat !== 'hang' && beat !== 'crash') return undefined;
  const { duration } = isObject(record.data) ? record.data : {};
  const end = eventTimeOf(row);
  return { beat, row, record, start: end - (typeof duration === 'number' ? duration : 0), end };
}

/** The hangs and crashes among `rows`. A hang is told twice, while it lasts and after, and counts once. */
export function incidentsOf(rows: readonly Row[]): Incident[] {
  const health = rows.filter(({ origin }) => topicOf(origin.logger) === 'health');
  const incidents: Incident[] = [];
  for (const incident of health.slice(-MAX_HEALTH_RECORDS).map(incidentOf)) {
    if (!incident) continue;
    const earlier = incidents.findLast(
      ({ beat, row, end }) =>
        beat === 'hang' &&
        incident.beat === 'hang' &&
        row.origin.session === incident.row.origin.session &&
        incident.start < end,
    );
    if (earlier) Object.assign(earlier, incident);
    else incidents.push(incident);
  }
  return incidents;
}

function stepKindOf({ origin }: Row): StepKind | undefined {
  const topic = topicOf(origin.logger);
  if (topic === 'navigation') return 'route';
  if (topic === 'interaction' || topic === 'health') return topic;
  if (topic === 'vital') return undefined;
  if (origin.severity >= WARN_SEVERITY) return 'trouble';
  if (topic === 'request') return topic;
  return SEVERITIES[origin.severity]?.name === 'INFO' ? 'record' : undefined;
}

/** Tells the rows of the same story: a session's, or in a server's log a trace's, or else a thread's. */
function relatedTo(row: Row): (other: Row) => boolean {
  const { session, source } = row.origin;
  if (session) return ({ origin }) => origin.session === session;
  const record = recordOf(row);
  const traceId = traceIdOf(record);
  if (traceId) return ({ line }) => line.includes(traceId);
  const thread = record.thread ? `"thread":${JSON.stringify(record.thread)}` : '';
  return ({ origin, line }) => !origin.session && origin.source === source && line.includes(thread);
}

/** The steps that led to a row, oldest first. `rows` is a part of a timeline. */
export function stepsBefore(rows: readonly Row[], row: Row): Row[] {
  const end = positionOf(rows, row);
  const room = { ...STEP_QUOTAS };
  const isRelated = relatedTo(row);
  const steps: Row[] = [];
  let parsed = 0;
  for (const earlier of rows.slice(Math.max(0, end - MAX_ROWS_LOOKED_BACK), end).reverse()) {
    const kind = isRelated(earlier) ? stepKindOf(earlier) : undefined;
    if (!kind || !room[kind]) continue;
    // What else happened on the pages before is too far off to matter.
    const isOnEarlierPage = room.route < STEP_QUOTAS.route;
    if (isOnEarlierPage && kind !== 'route' && kind !== 'interaction') continue;
    if (kind === 'route' && !beatOf(recordOf(earlier))) {
      parsed++;
      if (parsed > MAX_STEPS_PARSED) break;
      continue;
    }
    room[kind]--;
    steps.unshift(earlier);
    if (!room.route) break;
  }
  return steps;
}
