import { checkType, invalid } from '../../../options/check.js';
import {
  type Destination,
  destinationBase,
  type DestinationOptions,
} from '../../delivery/destination.js';
import { toTable, toUrl } from '../server-options.js';
import { Database } from './database.js';
import { OwnTable } from './own-table.js';
import { UserStatement } from './user-statement.js';

/** The options of `postgresDestination`. A `layout` fills the `message` column. */
export interface PostgresOptions extends DestinationOptions {
  /** `postgres://user:password@host/database`. pg's `PGPASSWORD` and the like apply. */
  url: string;
  /** Made if it is missing. The default is `logspool_records`. */
  table?: string;
  /** In place of `table`: log4j's statement for one record, as in `INSERT INTO logs VALUES ('%p', '%m')`. */
  sql?: string;
}

/** Rows in PostgreSQL, for log4j's JDBCAppender. Its own table holds each id once. Needs `pg`. */
export function postgresDestination(options: PostgresOptions): Destination {
  const base = destinationBase('postgres', options, 'url table sql');
  const { url, sql, layout } = options;
  // Only the scheme is looked at, since pg takes addresses that are no URL, such as a socket's.
  const schemeOnly = url && String(url).replace(/:\/\/.*/s, '://host');
  toUrl('postgres.url', schemeOnly, 'postgres', 'postgresql');
  checkType('postgres.sql', sql, 'string');
  if (sql !== undefined && (options.table || layout)) {
    invalid('postgres.sql', sql, 'given with no table and no layout');
  }
  const table = toTable('postgres.table', options.table ?? 'logspool_records');
  const database = new Database(url);
  const target =
    sql === undefined ? new OwnTable(database, table, layout) : new UserStatement(database, sql);
  const ownTable = target instanceof OwnTable ? target : undefined;
  return {
    ...base,
    async open(reporter) {
      if (ownTable) ownTable.reporter = reporter;
      await database.open();
    },
    write: (deliveries) => target.write(deliveries),
    rehearse: (delivery) => target.rehearse(delivery),
    erase: (subject) => target.erase(subject),
    expire: async (before) => ownTable?.expire(before),
    close: () => database.close(),
  };
}
