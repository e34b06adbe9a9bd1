// User actions and page events, for the timeline.
import { NOTICE_LOGGER } from '../../record/notice.js';
import type { LogRecord } from '../../record/record.js';
import { asText, isObject } from '../json-values.js';
import { recordOf, type Row } from './record-table.js';

const MAX_HEALTH_RECORDS = 500;

/** What the records of one of logspool's own loggers are about. */
export type Topic = 'health' | 'navigation' | 'interaction' | 'request' | 'vital' | 'notice';

const TOPICS = new Map<string, Topic>([
  ['capture.health', 'health'],
  ['capture.navigation', 'navigation'],
  ['capture.interactions', 'interaction'],
  ['capture.network', 'request'],
  ['capture.vitals', 'vital'],
  [NOTICE_LOGGER, 'notice'],
]);

/** The kinds of event that have their own icon. */
export type EventKind = 'route' | 'interaction' | 'request' | 'hang' | 'crash';

/** A hang or a crash. `row` and `record` are its last record. */
export interface Incident {
  kind: 'hang' | 'crash';
  row: Row;
  record: LogRecord;
  start: number;
  end: number;
}

/** Undefined for an app's own logger. */
export function topicOf(logger: string): Topic | undefined {
  return TOPICS.get(logger);
}

/** Undefined for a record that is no such event. */
export function eventKindOf({ logger, data }: LogRecord): EventKind | undefined {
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
  const kind = eventKindOf(record);
  if (kind !== 'hang' && kind !== 'crash') return undefined;
  const { duration } = isObject(record.data) ? record.data : {};
  const end = eventTimeOf(row);
  return { kind, row, record, start: end - (typeof duration === 'number' ? duration : 0), end };
}

/** The hangs and crashes among `rows`. A hang is logged twice, while it lasts and after, and counts once. */
export function incidentsOf(rows: readonly Row[]): Incident[] {
  const health = rows.filter(({ origin }) => topicOf(origin.logger) === 'health');
  const incidents: Incident[] = [];
  for (const incident of health.slice(-MAX_HEALTH_RECORDS).map(incidentOf)) {
    if (!incident) continue;
    const earlier = incidents.findLast(
      ({ kind, row, end }) =>
        kind === 'hang' &&
        incident.kind === 'hang' &&
        row.origin.session === incident.row.origin.session &&
        incident.start < end,
    );
    if (earlier) Object.assign(earlier, incident);
    else incidents.push(incident);
  }
  return incidents;
}
