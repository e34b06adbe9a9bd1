import type { UploadRow } from '../../protocol/collector-api.js';
import { recordTest } from '../../reading/query/conditions.js';
import type { LogRecord } from '../../record/record.js';
import { namesUser, userNamesOf } from '../../reading/users.js';
import { type Archive, EVERYTHING, type Search } from '../search/archive.js';

const MAX_SESSIONS = 10_000;

/** A reference is read out over the phone, where O passes for 0, and I and L for 1. */
const plainReference = (reference = ''): string =>
  reference.toUpperCase().replace(/[\s-]/g, '').replaceAll('O', '0').replace(/[IL]/g, '1');

/** A report as a record, so that a search means the same for both. */
function asRecord(row: UploadRow): LogRecord {
  const { id, time, session = '', note = '', reference, app, mdc } = row;
  return { id, time, level: 'INFO', logger: '', session, message: note, ndc: reference, app, mdc };
}

/** A person's reports are those that name them, and those of their visits that name nobody. */
async function userTest(
  user: string,
  archive: Archive,
  signal: AbortSignal,
): Promise<(row: UploadRow) => boolean> {
  const { rows } = await archive.sessions({ ...EVERYTHING, user }, { limit: MAX_SESSIONS, signal });
  const nameBySession = new Map(rows.map((session) => [session.id, session.user]));
  return ({ session = '', mdc }) => {
    const names = userNamesOf(mdc);
    if (!names.length) return nameBySession.has(session);
    return names.some((name) => name === user || name === nameBySession.get(session));
  };
}

/** The reports that match, newest first. */
export async function findReports(
  rows: readonly UploadRow[],
  search: Search,
  reference: string | undefined,
  archive: Archive,
  signal: AbortSignal,
): Promise<UploadRow[]> {
  const users = [search.user ?? [], search.mdc.filter(namesUser).map(([, name]) => name)].flat();
  const userTests = await Promise.all(users.map((user) => userTest(user, archive, signal)));
  const mdc = search.mdc.filter((pair) => !namesUser(pair));
  const meetsFilters = recordTest({ ...search, mdc, text: undefined });
  const holdsText = recordTest({ ...EVERYTHING, text: search.text });
  const hasReference = (row: UploadRow, wanted: string | undefined): boolean =>
    !!row.reference && plainReference(row.reference) === plainReference(wanted);
  return rows
    .filter((row) => !reference || hasReference(row, reference))
    .filter((row) => meetsFilters(asRecord(row)) && userTests.every((test) => test(row)))
    .filter((row) => holdsText(asRecord(row)) || hasReference(row, search.text))
    .sort((one, other) => other.time.localeCompare(one.time) || one.id.localeCompare(other.id));
}
