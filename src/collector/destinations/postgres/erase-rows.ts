import type { PoolClient, QueryResult } from 'pg';
import type { LogRecord } from '../../../record/record.js';
import { namesUser, userNamesOf } from '../../../reading/users.js';
import { type ErasedSubject, isAbout } from '../../journal/subject.js';
import { storable } from '../format.js';

type Row = Pick<LogRecord, 'id' | 'session' | 'mdc'>;

const COLUMNS = "session, coalesce(mdc::jsonb, '{}') AS mdc";

/** The person's visits, with those that only this table still holds. */
async function visitsOf(
  client: PoolClient,
  table: string,
  user: string,
  known: ErasedSubject['visits'],
): Promise<Map<string, readonly string[]>> {
  const { rows } = await client.query<Omit<Row, 'id'>>(
    `SELECT DISTINCT ${COLUMNS} FROM ${table} WHERE strpos(mdc::jsonb::text, $1) > 0`,
    [JSON.stringify(user).slice(1, -1)],
  );
  const visits = new Map(known);
  for (const { session, mdc } of rows) {
    const names = userNamesOf(mdc);
    if (!names.includes(user)) continue;
    visits.set(session, [...new Set([...(visits.get(session) ?? []), ...names])]);
  }
  return visits;
}

/** Deletes a subject's rows. Who counts as the same person is decided by `isAbout`, as everywhere. */
export async function eraseRows(
  client: PoolClient,
  table: string,
  subject: ErasedSubject,
): Promise<QueryResult> {
  const session = subject.session === undefined ? undefined : storable(subject.session);
  const pairs = Object.entries(subject.mdc ?? {}).map(([key, value]): [string, string] => [
    storable(key),
    storable(value),
  ]);
  const [, user] = pairs.find(namesUser) ?? [];
  if (user === undefined) {
    const values: string[] = [];
    const bind = (value: string): string => `$${values.push(value)}::text`;
    const tests = pairs.map(([key, value]) => `mdc::jsonb ->> ${bind(key)} = ${bind(value)}`);
    if (session !== undefined) tests.push(`session = ${bind(session)}`);
    return client.query(`DELETE FROM ${table} WHERE ${tests.join(' AND ')}`, values);
  }
  const visits = await visitsOf(client, table, user, subject.visits);
  const { rows } = await client.query<Row>(
    `SELECT id, ${COLUMNS} FROM ${table} WHERE session = ANY($1)`,
    [[...visits.keys()].map(storable)],
  );
  const person = { session, mdc: Object.fromEntries(pairs), visits };
  const ids = rows.filter((row) => isAbout(person, row)).map(({ id }) => id);
  return client.query(`DELETE FROM ${table} WHERE id = ANY($1)`, [ids]);
}
