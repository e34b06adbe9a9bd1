// The tables of a folder's index. facts/rows.ts says what their columns mean.
import { DAY_MS, HOUR_MS, TIME_OFFSET } from '../facts/time.js';

/** The steps in which `kind_times` counts. */
export const GRAINS_MS = [DAY_MS, HOUR_MS];

const startOf = (grain: number): string => `new.at - (new.at % ${grain} + ${grain}) % ${grain}`;

const FACTS = `
  CREATE TABLE spans (
    session TEXT, part INT, app TEXT, environment TEXT, version TEXT, user TEXT,
    received INT, first_at INT, last_at INT, lowest_level INT, highest_level INT,
    coverage INT, failed INT, crashed INT, records INT, errors INT,
    first_position INT, last_position INT, last_app TEXT, last_browser TEXT, last_mdc TEXT, tags TEXT,
    UNIQUE (session, part, app, environment, version, user));
  CREATE INDEX spans_by_end ON spans (last_at, session);
  CREATE INDEX spans_by_release ON spans (
    app, version, session, environment, user, first_at, last_at, coverage, failed, crashed, lowest_level);

  CREATE TABLE people (name TEXT, session TEXT, user TEXT, part INT,
    PRIMARY KEY (name, session, user, part)) WITHOUT ROWID;

  -- 'kind' is a number in 'kinds'. New kinds are thus appended, where hashes would touch every page.
  CREATE TABLE errors (
    kind INT, session TEXT, failure TEXT, reporter TEXT, part INT, position INT,
    app TEXT, environment TEXT, version TEXT, user TEXT, at INT, received INT, level INT, noise INT,
    repeats INT, failures INT, logger TEXT, id TEXT, alias TEXT, signature TEXT, link TEXT,
    PRIMARY KEY (kind, session, failure, reporter, part, position)) WITHOUT ROWID;
  CREATE INDEX errors_by_session ON errors (session, user);
  CREATE INDEX errors_by_arrival ON errors (received);

  CREATE TABLE vitals (
    app TEXT, version TEXT, name TEXT, route TEXT, id TEXT,
    environment TEXT, at INT, value INT, revision INT, part INT,
    PRIMARY KEY (app, version, name, route, id)) WITHOUT ROWID;
  CREATE INDEX vitals_by_id ON vitals (id);`;

const PLACES = `
  -- How far each file is indexed, and what tells that it has been replaced or edited since.
  CREATE TABLE files (part INTEGER PRIMARY KEY, size INT, inode TEXT, modified REAL, written INT);

  -- The lines that start within one stretch of a file.
  CREATE TABLE blocks (
    part INT, number INT, first_byte INT, end_byte INT, first_at INT, last_at INT, highest_level INT,
    PRIMARY KEY (part, number)) WITHOUT ROWID;
  CREATE INDEX blocks_by_start ON blocks (first_at);
  CREATE INDEX blocks_by_end ON blocks (last_at);

  CREATE TABLE mdc (pair TEXT, session TEXT, part INT, PRIMARY KEY (pair, session, part)) WITHOUT ROWID;
  CREATE TABLE releases (app TEXT, version TEXT, environment TEXT, part INT,
    first_at INT, last_at INT, first_received INT, received INT,
    PRIMARY KEY (app, version, environment, part)) WITHOUT ROWID;
  CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT);`;

/** With these, the list of errors costs the same however many records there are. */
const TOTALS = `
  CREATE TABLE kinds (
    kind INTEGER PRIMARY KEY, kind_id TEXT UNIQUE, app TEXT, noise INT, total INT DEFAULT 0,
    session_count INT DEFAULT 0, user_count INT DEFAULT 0, first_at INT, last_at INT, first_received INT);
  CREATE INDEX kinds_by_arrival ON kinds (first_received);
  CREATE TABLE kind_releases (
    kind INT, version TEXT, app TEXT, noise INT, total INT, first_at INT, last_at INT,
    last_received INT, latest TEXT, earliest TEXT, PRIMARY KEY (kind, version)) WITHOUT ROWID;
  CREATE TABLE kind_aliases (kind INT, alias TEXT, first_received INT,
    PRIMARY KEY (kind, alias)) WITHOUT ROWID;
  CREATE INDEX kinds_by_alias ON kind_aliases (alias);
  CREATE TABLE kind_times (kind INT, grain INT, at INT, total INT,
    PRIMARY KEY (kind, grain, at)) WITHOUT ROWID;
  CREATE TABLE kind_members (kind INT, is_user INT, name TEXT,
    PRIMARY KEY (kind, is_user, name)) WITHOUT ROWID;

  CREATE TRIGGER count_member AFTER INSERT ON kind_members BEGIN
    UPDATE kinds SET session_count = session_count + 1 - new.is_user, user_count = user_count + new.is_user
    WHERE kind = new.kind;
  END;

  -- A row that is inserted here is added to the totals, and not kept.
  CREATE VIEW additions AS
    SELECT kind, session, user, app, version, noise, at, received, link, alias, failures FROM errors WHERE 0;
  CREATE TRIGGER add_to_totals INSTEAD OF INSERT ON additions BEGIN
    UPDATE kinds SET app = new.app, noise = new.noise, total = total + new.failures,
      first_at = min(ifnull(first_at, new.at), new.at), last_at = max(ifnull(last_at, new.at), new.at),
      first_received = min(ifnull(first_received, new.received), new.received)
    WHERE kind = new.kind;
    INSERT INTO kind_releases VALUES (new.kind, new.version, new.app, new.noise, new.failures,
      new.at, new.at, new.received, new.link, CAST(new.received + ${TIME_OFFSET} AS INT) || new.link)
    ON CONFLICT DO UPDATE SET total = total + excluded.total,
      first_at = min(first_at, excluded.first_at), last_at = max(last_at, excluded.last_at),
      last_received = max(last_received, excluded.last_received),
      latest = max(latest, excluded.latest), earliest = min(earliest, excluded.earliest);
    INSERT INTO kind_aliases SELECT kind, new.alias, new.received FROM kinds
    WHERE kind = new.kind AND kind_id <> new.alias
    ON CONFLICT DO UPDATE SET first_received = min(first_received, excluded.first_received);
    INSERT INTO kind_times
    VALUES ${GRAINS_MS.map((ms) => `(new.kind, ${ms}, ${startOf(ms)}, new.failures)`).join(', ')}
    ON CONFLICT DO UPDATE SET total = total + excluded.total;
    INSERT INTO kind_members VALUES (new.kind, 0, new.session) ON CONFLICT DO NOTHING;
    INSERT INTO kind_members SELECT new.kind, 1, new.user WHERE new.user <> '' ON CONFLICT DO NOTHING;
    INSERT INTO kind_members SELECT new.kind, 1, user FROM spans
    WHERE new.user = '' AND new.session <> '' AND session = new.session AND user <> '' ON CONFLICT DO NOTHING;
  END;

  CREATE TRIGGER add_error AFTER INSERT ON errors BEGIN
    INSERT INTO additions VALUES (new.kind, new.session, new.user, new.app, new.version, new.noise,
      new.at, new.received, new.link, new.alias, new.failures);
  END;
  CREATE TRIGGER recount_error AFTER UPDATE OF failures ON errors BEGIN
    INSERT INTO additions VALUES (new.kind, new.session, new.user, new.app, new.version, new.noise,
      new.at, new.received, new.link, new.alias, new.failures - old.failures);
  END;
  CREATE TRIGGER sign_in AFTER INSERT ON spans WHEN new.user <> '' AND new.session <> '' BEGIN
    INSERT INTO kind_members SELECT kind, 1, new.user FROM errors
    WHERE session = new.session AND user = '' ON CONFLICT DO NOTHING;
  END;`;

/** Tells the planner that a session has few rows and an app many, so that plans never depend on the data. */
const STATISTICS = `
  ANALYZE sqlite_schema;
  INSERT INTO sqlite_stat1 VALUES
    ('spans', 'sqlite_autoindex_spans_1', '1000000 3 2 2 2 2 1'),
    ('spans', 'spans_by_end', '1000000 1 1'),
    ('spans', 'spans_by_release', '1000000 500000 50000 2 2 1 1 1 1 1 1 1 noskipscan');
  ANALYZE sqlite_schema;`;

export const SCHEMA = FACTS + PLACES + TOTALS + STATISTICS;

/** The tables whose rows come from one file, and go with it. */
export const TABLES_BY_FILE = [
  'spans',
  'people',
  'errors',
  'vitals',
  'files',
  'blocks',
  'mdc',
  'releases',
];
