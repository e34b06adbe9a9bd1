import { asText, type Fields, isObject } from '../json-values.js';
import { ERROR_SEVERITY, WARN_SEVERITY } from '../levels.js';
import { type Incident, incidentsOf, topicOf } from './events.js';
import type { LogView } from './log-view.js';
import { dropsOf, type Problems, problemsOf } from './problems.js';
import { recordOf, type Row } from './record-table.js';
import { type User, userOf } from './subject.js';

const MAX_SAMPLED_ROWS = 2000;

/** Whom some records are about, and what that person ran. */
interface Identity {
  users: User[];
  /** The distinct values of `app`, in order of appearance. */
  releases: Fields[];
  /** Of the last record that has one. */
  mdc: Fields;
}

/** Some records at a glance. */
export interface Summary extends Identity {
  errors: Problems;
  warnings: Problems;
  incidents: Incident[];
  drops: Map<string, number>;
}

/**
 * A test for the rows that the summary and the timeline's marks cover: the sessions in which the
 * filters found something, less the records of another user or release. So what a visit logged
 * before the sign-in counts. A record of no session counts only if it matches by itself.
 */
export function coveredBy({ hits, scan }: LogView): (row: Row) => boolean {
  return (row) => {
    const { session } = row.origin;
    if (!hits.sessions.has(session)) return false;
    return !scan || !!scan.matches[row.index] || (!!session && !scan.contradicts(row));
  };
}

/** The users and releases among `rows`. Of many rows, only an even sample and the last are read. */
function identityOf(rows: readonly Row[]): Identity {
  const step = Math.ceil(rows.length / MAX_SAMPLED_ROWS);
  const sample = rows.filter((_, index) => (rows.length - 1 - index) % step === 0);
  const users = new Map<string, User>();
  const releases = new Map<string, Fields>();
  let lastMdc: Fields = {};
  for (const { mdc, app } of sample.map(recordOf)) {
    const user = userOf(mdc);
    if (user) users.set(user.value, user);
    if (isObject(app)) releases.set(asText(app), app);
    lastMdc = mdc ?? lastMdc;
  }
  return { users: [...users.values()], releases: [...releases.values()], mdc: lastMdc };
}

/** It parses up to some twenty thousand records, so its result is worth keeping. */
export function summaryOf(rows: readonly Row[], events: readonly Row[]): Summary {
  // Hangs and crashes are counted by themselves.
  const problems = rows.filter(
    ({ origin }) => origin.severity >= WARN_SEVERITY && topicOf(origin.logger) !== 'health',
  );
  const isError = ({ origin }: Row): boolean => origin.severity >= ERROR_SEVERITY;
  return {
    ...identityOf(rows),
    errors: problemsOf(problems.filter(isError)),
    warnings: problemsOf(problems.filter((row) => !isError(row))),
    incidents: incidentsOf(events),
    drops: dropsOf(events),
  };
}
