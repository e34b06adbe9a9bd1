// SQL finds the MDCs that may be a subject's, which works on any release's rows and needs no facts.
// Each is then judged here, so that no lookalike costs someone else's records.
import type { DestinationErasure } from '../delivery/destination.js';
import { DAY_MS } from '../facts/time.js';
import { userNamesOf } from '../../reading/users.js';
import { type ErasedSubject, isAbout, personOf, type Visits } from '../journal/subject.js';
import { allOf, anyOf, raw, type Sql, sql } from '../search/sql.js';
import { inChunks } from './client.js';
import { type FactTables, isSetupError } from './fact-tables.js';
import { fromJson } from './row.js';
import { AT, type RecordsTable } from './table.js';
import { formerTable } from './upgrade.js';

/** Names the rows of one session that have the same MDC. */
const KEY = raw('hex(sipHash128(session, mdc))');

type Group = Record<'session' | 'mdc' | 'key', string> & { records: number };

/** The value as text within JSON, or as JSON itself. */
const mayHold = (value: string): Sql =>
  anyOf(
    ...[JSON.stringify(value).slice(1, -1), value].map((text) => sql`position(mdc, ${text}) > 0`),
  );

const groupsOf = (table: RecordsTable, where: Sql): AsyncIterable<Group[]> =>
  table.client.stream<Group>(sql`
    SELECT session, mdc, ${KEY} AS key, uniqExact(id) AS records FROM ${table.sql} WHERE ${where} GROUP BY session, mdc`);

/** The sessions of the person with that name, added to those that are known. */
export async function visitsIn(table: RecordsTable, name: string, known?: Visits): Promise<Visits> {
  const visits = new Map(known);
  for await (const groups of groupsOf(table, mayHold(name))) {
    for (const { session, mdc } of groups) {
      const names = userNamesOf(fromJson(mdc));
      if (names.includes(name))
        visits.set(session, [...new Set([...(visits.get(session) ?? []), ...names])]);
    }
  }
  return visits;
}

async function findGroups(
  table: RecordsTable,
  subject: ErasedSubject,
): Promise<Omit<Group, 'mdc'>[]> {
  const { session, mdc = {}, visits } = subject;
  const where = allOf(
    session !== undefined && sql`session = ${session}`,
    anyOf(
      allOf(...Object.values(mdc).map(mayHold)),
      visits && sql`session IN ${[...visits.keys()]}`,
    ),
  );
  const theirs: Omit<Group, 'mdc'>[] = [];
  for await (const groups of groupsOf(table, where)) {
    for (const { mdc: json, ...group } of groups) {
      if (isAbout(subject, { session: group.session, mdc: fromJson(json) })) theirs.push(group);
    }
  }
  return theirs;
}

async function deleteGroups(table: RecordsTable, groups: Omit<Group, 'mdc'>[]): Promise<number> {
  for (const some of groups.length ? inChunks(groups) : []) {
    const [sessions, keys] = [some.map(({ session }) => session), some.map(({ key }) => key)];
    await table.client.delete(table.name, sql`session IN ${sessions} AND ${KEY} IN ${keys}`);
  }
  return groups.reduce((sum, { records }) => sum + records, 0);
}

/** Resolves with why facts may be left. A login that lacks their tables still erases records. */
async function deleteFacts(facts: FactTables, conditions: Sql[]): Promise<string | undefined> {
  try {
    for (const condition of conditions) await facts.delete(condition);
    return undefined;
  } catch (error) {
    if (!isSetupError(error)) throw error;
    return 'its login may not change the tables of facts';
  }
}

/** Deletes a subject's records and their facts, and counts the records. */
export async function erase(facts: FactTables, given: ErasedSubject): Promise<DestinationErasure> {
  const { records } = facts;
  const former = formerTable(records);
  const person = personOf(given);
  const visits =
    person === undefined
      ? undefined
      : await visitsIn(records, person, await visitsIn(former, person, given.visits));
  const subject = { ...given, visits };
  // The former table goes first, since an upgrade may be copying from it.
  const before = await deleteGroups(former, await findGroups(former, subject));
  const groups = await findGroups(records, subject);
  const sessions = new Set([...groups.map(({ session }) => session), ...(visits?.keys() ?? [])]);
  if (subject.session !== undefined && !subject.mdc) sessions.add(subject.session);
  const hasFacts = await facts.check().then(
    () => true,
    () => false,
  );
  const conditions = sessions.size
    ? inChunks([...sessions]).map((some) => sql`session IN ${some}`)
    : [];
  return facts.exclusively(async () => {
    let unreached: string | undefined;
    try {
      // Facts first: once the records are gone, nothing would lead to them.
      unreached = await deleteFacts(facts, conditions);
      return { count: Math.max(before, await deleteGroups(records, groups)), unreached };
    } finally {
      if (hasFacts && !unreached)
        for (const condition of conditions) await facts.rebuild(condition);
    }
  });
}

/** Deleting rewrites whole parts of a table, so it goes a whole day at a time. */
export async function expire({ records }: FactTables, before: number): Promise<void> {
  const start = Math.floor(before / DAY_MS) * DAY_MS;
  const { client, name } = records;
  for (const table of [formerTable(records), records])
    await client.delete(table.name, sql`${AT} < ${start}`);
  for (const table of ['errors', 'vitals'])
    await client.delete(`${name}_${table}`, sql`at < ${start}`);
  for (const table of ['spans', 'people'])
    await client.delete(`${name}_${table}`, sql`last_at < ${start}`);
}
