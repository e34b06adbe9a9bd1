import type { ReadableDestination } from '../back-end.js';
import {
  type Delivery,
  type Destination,
  destinationBase,
  type DestinationOptions,
  RefusedRecordError,
} from '../delivery/destination.js';
import { formatBare } from '../destinations/format.js';
import { toTable, toUrl } from '../destinations/server-options.js';
import { SessionBrowsers } from '../session-browsers.js';
import { clickHouseArchive } from './archive.js';
import { Client, ServerError } from './client.js';
import { eraseFrom, expireFrom } from './erase.js';
import { SharedOrderBook } from './order-book.js';
import { toRow } from './row.js';
import { TableShelf } from './shelf.js';
import { RecordsTable } from './table.js';
import { formerTable } from './upgrade.js';

/** The options of `clickHouseDestination`. A `layout` fills the `message` column. */
export interface ClickHouseOptions extends DestinationOptions {
  /** The HTTP interface: `http://user:password@host:8123/?database=logs`. Other settings pass too. */
  url: string;
  /** Made if it is missing. The default is `logspool_records`. */
  table?: string;
}

/** Errors that are plainly not a row's doing, so that no time goes into looking for the row. */
const SERVER_FAULTS = new Set(
  Object.values({
    NO_SUCH_COLUMN_IN_TABLE: 16,
    UNKNOWN_TABLE: 60,
    UNKNOWN_DATABASE: 81,
    UNKNOWN_SETTING: 115,
    TIMEOUT_EXCEEDED: 159,
    READONLY: 164,
    UNKNOWN_USER: 192,
    WRONG_PASSWORD: 193,
    REQUIRED_PASSWORD: 194,
    QUOTA_EXCEEDED: 201,
    TOO_MANY_SIMULTANEOUS_QUERIES: 202,
    SOCKET_TIMEOUT: 209,
    NETWORK_ERROR: 210,
    NO_ZOOKEEPER: 225,
    MEMORY_LIMIT_EXCEEDED: 241,
    TABLE_IS_READ_ONLY: 242,
    NOT_ENOUGH_SPACE: 243,
    TOO_MANY_PARTS: 252,
    TOO_FEW_LIVE_REPLICAS: 285,
    UNKNOWN_STATUS_OF_INSERT: 319,
    ACCESS_DENIED: 497,
    AUTHENTICATION_FAILED: 516,
    KEEPER_EXCEPTION: 999,
  }),
);

/** The table that the options name. Throws for a wrong one. */
export function recordsTableOf(options: Pick<ClickHouseOptions, 'url' | 'table'>): RecordsTable {
  const url = toUrl('clickhouse.url', options.url, 'http', 'https');
  return new RecordsTable(
    new Client(url),
    toTable('clickhouse.table', options.table ?? 'logspool_records'),
  );
}

/**
 * Rows in a ClickHouse table that removes repeats by id, so that many collectors can share it.
 * A collector with no folder also searches there, and keeps its reports, maps and orders beside it.
 */
export function clickHouseDestination(options: ClickHouseOptions): Destination {
  const base = destinationBase('clickhouse', options, 'url table');
  const { layout } = options;
  const table = recordsTableOf(options);
  const { client, name } = table;
  const browsers = new SessionBrowsers();

  function rowOf(delivery: Delivery): Record<string, unknown> {
    const { record, event } = delivery;
    const browser = event.browser ?? browsers.of(record.session);
    return toRow({ ...record, browser }, layout && formatBare(layout, delivery));
  }

  async function write(deliveries: readonly Delivery[]): Promise<void> {
    try {
      await table.insert(deliveries.map(rowOf));
    } catch (error) {
      const mayBeRow = error instanceof ServerError && !SERVER_FAULTS.has(error.code);
      throw mayBeRow ? new RefusedRecordError(error.message) : error;
    }
  }

  const destination: ReadableDestination = {
    ...base,
    write,
    // The table merges the second copy away. An empty insert would pass a constraint that no row can.
    rehearse: (delivery) => write([delivery]),
    async erase(subject) {
      // The former table goes first, since an upgrade may be copying from it.
      const before = await eraseFrom(formerTable(table), subject);
      return { count: Math.max(before, await eraseFrom(table, subject)) };
    },
    async expire(before) {
      for (const each of [formerTable(table), table]) await expireFrom(each, before);
    },
    backEnd: (maxSearchSeconds) => ({
      archive: clickHouseArchive(table, browsers, maxSearchSeconds),
      uploads: new TableShelf(client, `${name}_uploads`),
      maps: new TableShelf(client, `${name}_maps`),
      orders: new SharedOrderBook(client, `${name}_orders`),
    }),
  };
  return destination;
}
