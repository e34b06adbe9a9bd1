import type { Subject } from '../../protocol/collector-api.js';
import { isAbout } from '../journal/subject.js';
import { literal, literals } from './client.js';
import { allOf, hasMember } from './conditions.js';
import { fromJson } from './row.js';
import { deleteRows, type RecordsTable } from './table.js';

const MDCS_A_STATEMENT = 5000;
const DAY_MS = 86_400_000;

/**
 * Deletes a subject's rows, and counts their records. SQL finds the MDCs that may be theirs, which
 * works on any release's rows; each is then judged here, so that no lookalike costs someone else's.
 */
export async function eraseFrom({ client, name }: RecordsTable, subject: Subject): Promise<number> {
  const { session, mdc = {} } = subject;
  const inSession = session === undefined ? [] : [`session = ${literal(session)}`];
  const members = Object.entries(mdc).map(([key, value]) => hasMember('mdc', key, value));
  const candidates = await client.rows<{ json: string; records: string }>(`
    SELECT ${members.length ? 'mdc' : "''"} AS json, uniqExact(id) AS records
    FROM ${name} WHERE ${allOf([...inSession, ...members])} GROUP BY json`);
  const theirs = candidates.filter(
    ({ json, records }) =>
      Number(records) > 0 && isAbout({ mdc }, { session: '', mdc: fromJson(json) }),
  );
  for (let start = 0; start < theirs.length; start += MDCS_A_STATEMENT) {
    const mdcs = theirs.slice(start, start + MDCS_A_STATEMENT).map(({ json }) => json);
    const withMdc = members.length ? [`mdc IN ${literals(mdcs)}`] : [];
    await deleteRows(client, name, allOf([...inSession, ...withMdc]));
  }
  return theirs.reduce((sum, { records }) => sum + Number(records), 0);
}

/** Deleting rewrites whole parts of the table, so it goes a whole day at a time. */
export async function expireFrom({ client, name }: RecordsTable, before: number): Promise<void> {
  const start = Math.floor(before / DAY_MS) * DAY_MS;
  // A device's clock may be ahead, but no record is younger than its arrival.
  const isOld = `(time_ms < ${start} OR toUInt32(received) < ${start / 1000})`;
  const old = await client.rows(`SELECT id FROM ${name} WHERE ${isOld} LIMIT 1`);
  if (old.length) await deleteRows(client, name, isOld);
}
