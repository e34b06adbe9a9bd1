import { ERROR_SEVERITY, WARN_SEVERITY } from '../levels.js';
import { dropsOf, type Problems, problemsOf } from './problems.js';
import type { Row } from './record-table.js';
import type { Scope } from './scope.js';
import { type Incident, incidentsOf } from './story.js';
import { type Identity, identityOf, type Subject } from './subject.js';
import { topicOf } from './topics.js';

/** A scope at a glance, as far as it is the subject's. */
export interface Summary extends Identity {
  rows: Row[];
  errors: Problems;
  warnings: Problems;
  incidents: Incident[];
  drops: Map<string, number>;
}

/** It parses up to some twenty thousand records, so it is worth keeping. */
export function summaryOf(scope: Pick<Scope, 'rows' | 'landmarks'>, subject: Subject): Summary {
  const rows = scope.rows.filter(subject.mayOwn);
  const landmarks = scope.landmarks.filter(subject.mayOwn);
  // Hangs and crashes are counted by themselves.
  const troubles = rows.filter(
    ({ origin }) => origin.severity >= WARN_SEVERITY && topicOf(origin.logger) !== 'health',
  );
  const isError = ({ origin }: Row): boolean => origin.severity >= ERROR_SEVERITY;
  const warnings = troubles.filter((row) => !isError(row));
  return {
    ...identityOf(rows, subject),
    rows,
    errors: problemsOf(troubles.filter(isError), subject),
    warnings: problemsOf(warnings, subject),
    incidents: incidentsOf(landmarks).filter(({ record }) => subject.owns(record)),
    drops: dropsOf(landmarks),
  };
}
