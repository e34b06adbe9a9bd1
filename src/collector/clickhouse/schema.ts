// The definitions of the tables. facts/rows.ts says what the columns of the facts mean.
import { DAY_MS } from '../facts/time.js';

/** In 2104, near the end of ClickHouse's `Date`. */
const LAST_DAY = 49_000;

/** The `day` of a record with that time of its own, as a number. */
export const dayOf = (time: number): number =>
  Math.min(Math.max(Math.floor(time / DAY_MS), 0), LAST_DAY);

/** A user's rows lie in few granules, and this tells which. */
export const MDC_INDEX = ',\n  INDEX by_mdc mdc_pairs TYPE bloom_filter(0.001) GRANULARITY 1';

// Repeats merge only within a partition, so it goes by the record's own time. That is a device's,
// which could ask for any number of months: with one for each month of the year, there are twelve.
export const recordsTable = (name: string): string => `CREATE TABLE IF NOT EXISTS ${name} (
  id String, time_ms Int64, level String, logger String, message String, session String,
  ndc String, mdc String, data String, error String, received DateTime DEFAULT now(),
  app String, browser String, version String, error_group String,
  mdc_pairs Array(String), words String,
  day Date DEFAULT toDate(toUInt16(least(greatest(intDiv(time_ms, ${DAY_MS}), 0), ${LAST_DAY})))${MDC_INDEX}
) ENGINE = ReplacingMergeTree PARTITION BY toMonth(day) ORDER BY (day, session, id)`;

/** With a granule for each row, reading one file doesn't read its neighbours. */
export const blobTable = (name: string): string => `CREATE TABLE IF NOT EXISTS ${name} (
  id String, revision UInt64, details String, content String
) ENGINE = ReplacingMergeTree(revision) ORDER BY id SETTINGS index_granularity = 1`;

export const BLOB_TABLES = ['uploads', 'maps', 'orders', 'state'] as const;

const merged = (pick: string, type: string, ...columns: string[]): string =>
  columns.map((column) => `${column} SimpleAggregateFunction(${pick}, ${type})`).join(',\n  ');

const ORIGIN = ['app', 'environment', 'version']
  .map((it) => `${it} LowCardinality(String)`)
  .join(', ');

/** Writing the same facts twice changes no answer, so repeats and two collectors do no harm. */
const FACTS = {
  spans: `session String, part Int32, user String,
  ${ORIGIN},
  ${merged('min', 'Int64', 'first_received', 'first_at', 'lowest_level')},
  ${merged('max', 'Int64', 'received', 'last_at', 'highest_level')},
  ${merged('max', 'UInt8', 'coverage', 'failed', 'crashed')},
  ${merged('max', 'String', 'last_app', 'last_browser', 'last_mdc')},
  ${merged('minMap', 'Map(String, Int64)', 'tags')},
  ${merged('groupUniqArrayArray', 'Array(String)', 'ids', 'error_ids')}
) ENGINE = AggregatingMergeTree ORDER BY (session, part, app, environment, version, user)
SETTINGS index_granularity = 1024`,
  people: `name String, session String, user String, part Int32, received Int64, last_at Int64
) ENGINE = ReplacingMergeTree(last_at) ORDER BY (name, session, user, part)`,
  errors: `session String, id String, part Int32, user String,
  ${ORIGIN},
  at Int64, received Int64, level Int32, logger LowCardinality(String), repeats Int64, noise UInt8,
  kind String, alias String, signature String, failure String, reporter String, link String
) ENGINE = ReplacingMergeTree ORDER BY (session, id)`,
  vitals: `session String, id String, part Int32,
  ${ORIGIN},
  name LowCardinality(String), route LowCardinality(String),
  at Int64, received Int64, value Int64, revision UInt64
) ENGINE = ReplacingMergeTree(revision) ORDER BY (app, version, name, id)`,
};

export type FactTable = keyof typeof FACTS;
export const FACT_TABLES = Object.keys(FACTS) as FactTable[];

export const factTable = (name: string, table: FactTable): string =>
  `CREATE TABLE IF NOT EXISTS ${name}_${table} (\n  ${FACTS[table]}`;

/** Every table that goes with the records' table of that name. */
export const allTables = (name: string): string[] => [
  recordsTable(name),
  ...FACT_TABLES.map((table) => factTable(name, table)),
  ...BLOB_TABLES.map((table) => blobTable(`${name}_${table}`)),
];
