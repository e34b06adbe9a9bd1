import { asText, isObject } from '../json-values.js';
import { topicOf } from './events.js';
import { recordOf, type Row } from './record-table.js';

const MAX_VITAL_RECORDS = 300;
const VITAL_NAMES = ['LCP', 'INP', 'CLS', 'FCP', 'TTFB'];

/** The `navigationType` of a page that comes back without being loaded. */
export const FROM_CACHE = 'back-forward-cache';

/** A web vital's latest value. */
export interface Vital {
  row: Row;
  /** web-vitals gives one to each metric of each visit. Earlier releases didn't log it. */
  id: string;
  name: string;
  value: number;
  rating: string;
}

/** A page load, or a return to it from the back/forward cache. */
export interface Visit {
  first: Row;
  navigationType: string;
  vitals: Vital[];
}

/** The visit that a vital belongs to, among those of its page load, unless it begins a new one. */
function visitFor(vital: Vital, navigationType: string, visits: Visit[]): Visit | undefined {
  const known = visits.find(({ vitals }) => vitals.some(({ id }) => id === vital.id));
  if (known) return known;
  const latest = visits.findLast((visit) => visit.navigationType === navigationType);
  return latest?.vitals.some(({ name }) => name === vital.name) ? undefined : latest;
}

/** The latest visits that have web vitals, oldest first. */
export function visitsOf(events: readonly Row[]): Visit[] {
  const rows = events.filter(({ origin }) => topicOf(origin.logger) === 'vital');
  const visits: Visit[] = [];
  for (const row of rows.slice(-MAX_VITAL_RECORDS)) {
    const { data } = recordOf(row);
    if (!isObject(data) || typeof data.value !== 'number') continue;
    const name = asText(data.name);
    if (!VITAL_NAMES.includes(name)) continue;
    const vital = {
      row,
      id: asText(data.id),
      name,
      value: data.value,
      rating: asText(data.rating),
    };
    const navigationType = asText(data.navigationType);
    const ofPageLoad = visits.filter(
      ({ first }) =>
        first.origin.writer === row.origin.writer && first.origin.session === row.origin.session,
    );
    const visit = visitFor(vital, navigationType, ofPageLoad);
    if (visit) visit.vitals = [...visit.vitals.filter((other) => other.name !== name), vital];
    else visits.push({ first: row, navigationType, vitals: [vital] });
  }
  for (const { vitals } of visits) {
    vitals.sort((a, b) => VITAL_NAMES.indexOf(a.name) - VITAL_NAMES.indexOf(b.name));
  }
  return visits;
}
