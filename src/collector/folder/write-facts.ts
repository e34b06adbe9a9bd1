// Changes to a folder's index. Each function is for use within a transaction.
import type { ErrorRow, Facts, SpanRow, VitalRow } from '../facts/rows.js';
import type { Move } from '../search/fact-source.js';
import type { IndexDatabase } from './database.js';
import { TABLES_BY_FILE } from './schema.js';

const KIND = '(SELECT kind FROM kinds WHERE kind_id = ?)';
const ADD_KIND = 'INSERT INTO kinds (kind_id) VALUES (?) ON CONFLICT DO NOTHING';
const SAME_FAILURE = 'kind = ?1 AND session = ?2 AND failure = ?3';

/** Keeps the lesser or greater of a stored value and a new one. */
const keep = (pick: 'min' | 'max', ...columns: string[]): string =>
  columns.map((column) => `${column} = ${pick}(${column}, excluded.${column})`).join(', ');

const marks = (count: number): string => Array(count).fill('?').join();

const ADD_SPAN = `INSERT INTO spans VALUES (${marks(22)}) ON CONFLICT DO UPDATE SET
  ${keep('min', 'first_at', 'lowest_level', 'first_position')},
  ${keep('max', 'received', 'last_at', 'highest_level', 'coverage', 'failed', 'crashed')},
  ${keep('max', 'last_position', 'last_app', 'last_browser', 'last_mdc')},
  records = records + excluded.records, errors = errors + excluded.errors,
  tags = merge_tags(tags, excluded.tags)`;

const ADD_RELEASE = `INSERT INTO releases VALUES (${marks(8)})
  ON CONFLICT DO UPDATE SET ${keep('min', 'first_at', 'first_received')}, ${keep('max', 'last_at', 'received')}`;

const ADD_BLOCK = `INSERT INTO blocks VALUES (${marks(7)}) ON CONFLICT DO UPDATE SET
  ${keep('min', 'first_at')}, ${keep('max', 'end_byte', 'last_at', 'highest_level')}`;

const ADD_ERROR = `INSERT INTO errors VALUES (${marks(21)})`;

/** A row of `blocks`. */
export type Block = Record<
  'part' | 'number' | 'first_byte' | 'end_byte' | 'first_at' | 'last_at' | 'highest_level',
  number
>;

export function addBlock(database: IndexDatabase, block: Block): void {
  const { part, number, first_byte, end_byte, first_at, last_at, highest_level } = block;
  database.run(ADD_BLOCK, part, number, first_byte, end_byte, first_at, last_at, highest_level);
}

function addSpan(database: IndexDatabase, span: SpanRow): void {
  const { session, part, app, environment, version, user, first_at, last_at } = span;
  database.run(
    ADD_SPAN,
    ...[session, part, app, environment, version, user, span.received, first_at, last_at],
    ...[span.lowest_level, span.highest_level, span.coverage, span.failed, span.crashed],
    ...[span.ids.length, span.error_ids.length, span.first_position, span.last_position],
    ...[span.last_app, span.last_browser, span.last_mdc, JSON.stringify(span.tags)],
  );
  database.run(
    ADD_RELEASE,
    app,
    version,
    environment,
    part,
    first_at,
    last_at,
    span.first_received,
    span.received,
  );
}

/** The errors of one session that tell of the same failure. */
type Failure = [kind: number, session: string, failure: string];

/** Has only the reporter that saw most of a failure count. */
function countOnce(database: IndexDatabase, failure: Failure): void {
  const counted = `repeats * (reporter = (SELECT reporter FROM errors WHERE ${SAME_FAILURE}
    GROUP BY reporter ORDER BY sum(repeats) DESC, reporter LIMIT 1))`;
  database.run(
    `UPDATE errors SET failures = ${counted} WHERE ${SAME_FAILURE} AND failures <> ${counted}`,
    ...failure,
  );
}

const HAS_TWO_REPORTERS = `SELECT 1 WHERE (SELECT min(reporter) FROM errors WHERE ${SAME_FAILURE})
  <> (SELECT max(reporter) FROM errors WHERE ${SAME_FAILURE})`;

function addErrors(database: IndexDatabase, errors: readonly ErrorRow[]): void {
  const numbers = new Map<string, number>();
  const failures = new Map<string, Failure>();
  for (const row of errors) {
    const { session, failure, repeats } = row;
    if (!numbers.has(row.kind)) database.run(ADD_KIND, row.kind);
    const kind =
      numbers.get(row.kind) ??
      database.all<{ kind: number }>(`SELECT ${KIND} AS kind`, row.kind)[0]?.kind ??
      0;
    numbers.set(row.kind, kind);
    database.run(
      ADD_ERROR,
      ...[kind, session, failure, row.reporter, row.part, row.position],
      ...[
        row.app,
        row.environment,
        row.version,
        row.user,
        row.at,
        row.received,
        row.level,
        row.noise,
      ],
      ...[repeats, repeats, row.logger, row.id, row.alias, row.signature, row.link],
    );
    failures.set(`${kind} ${failure} ${session}`, [kind, session, failure]);
  }
  for (const failure of failures.values()) {
    if (database.all(HAS_TWO_REPORTERS, ...failure).length) countOnce(database, failure);
  }
}

function addVital(database: IndexDatabase, vital: VitalRow): void {
  const { app, version, name, route, id, environment, at, value, revision, part } = vital;
  const isIt = 'id = ?1 AND +app = ?2 AND +version = ?3 AND +name = ?4';
  const [known] = database.all<VitalRow>(
    `SELECT revision FROM vitals WHERE ${isIt}`,
    id,
    app,
    version,
    name,
  );
  if (known && known.revision > revision) return;
  if (known) database.run(`DELETE FROM vitals WHERE ${isIt}`, id, app, version, name);
  database.run(
    `INSERT INTO vitals VALUES (${marks(10)})`,
    app,
    version,
    name,
    route,
    id,
    environment,
    at,
    value,
    revision,
    part,
  );
}

export function addFacts(database: IndexDatabase, { spans, people, errors, vitals }: Facts): void {
  for (const span of spans) addSpan(database, span);
  for (const { name, session, user, part } of people) {
    database.run('INSERT OR IGNORE INTO people VALUES (?, ?, ?, ?)', name, session, user, part);
  }
  addErrors(database, errors);
  for (const vital of vitals) addVital(database, vital);
}

/** Works out a kind's totals again, since a first or last time can't be subtracted. */
function recount(database: IndexDatabase, kind: number): void {
  const toSettle = database.all<{ session: string; failure: string }>(
    `SELECT session, failure FROM errors WHERE kind = ? GROUP BY session, failure
     HAVING min(reporter) <> max(reporter) OR min(failures) = 0`,
    kind,
  );
  for (const { session, failure } of toSettle) countOnce(database, [kind, session, failure]);
  for (const table of ['kind_releases', 'kind_aliases', 'kind_times', 'kind_members']) {
    database.run(`DELETE FROM ${table} WHERE kind = ?`, kind);
  }
  database.run(
    'REPLACE INTO kinds (kind, kind_id) SELECT kind, kind_id FROM kinds WHERE kind = ?',
    kind,
  );
  database.each<Record<string, string | number>>(
    'SELECT kind, session, user, app, version, noise, at, received, link, alias, failures FROM errors WHERE kind = ?',
    kind,
    (row) => database.run(`INSERT INTO additions VALUES (${marks(11)})`, ...Object.values(row)),
  );
  database.run('DELETE FROM kinds WHERE kind = ? AND first_at IS NULL', kind);
}

/** Removes all that came from these files. */
export function removeFiles(database: IndexDatabase, parts: readonly number[]): void {
  const list = JSON.stringify(parts);
  const isGone = 'part IN (SELECT value FROM json_each(?1))';
  // A user who goes may have been counted for an error in another file of the same session.
  const kinds = database.all<{ kind: number }>(
    `SELECT DISTINCT kind FROM errors WHERE session IN (SELECT session FROM spans WHERE ${isGone})`,
    list,
  );
  for (const table of TABLES_BY_FILE) database.run(`DELETE FROM ${table} WHERE ${isGone}`, list);
  for (const { kind } of kinds) recount(database, kind);
}

export function moveErrors(database: IndexDatabase, moves: readonly Move[]): void {
  const targets = new Map<string, Record<string, string>>();
  for (const { signature, from, to } of moves) {
    database.run(ADD_KIND, to);
    targets.set(from, Object.assign(targets.get(from) ?? {}, { [signature]: to }));
  }
  for (const [from, bySignature] of targets) {
    database.run(
      `UPDATE errors SET kind = target.kind
       FROM (SELECT key, kind FROM json_each(?) JOIN kinds ON kind_id = value) AS target
       WHERE errors.kind = ${KIND} AND signature = target.key`,
      JSON.stringify(bySignature),
      from,
    );
  }
  const ids = JSON.stringify(moves.flatMap(({ from, to }) => [from, to]));
  const changed = 'SELECT kind FROM kinds WHERE kind_id IN (SELECT value FROM json_each(?))';
  for (const { kind } of database.all<{ kind: number }>(changed, ids)) recount(database, kind);
}
