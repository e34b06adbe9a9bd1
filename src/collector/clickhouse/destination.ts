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
import { Client } from './client.js';
import { eraseFrom, expireFrom } from './erase.js';
import { SharedOrderBook } from './order-book.js';
import { toRow } from './row.js';
import { mayBeRowsFault } from './server-error.js';
import { TableShelf, tableStore } from './shelf.js';
import { RecordsTable } from './table.js';
import { formerTable } from './upgrade.js';

/** The options of `clickHouseDestination`. A `layout` fills the `message` column. */
export interface ClickHouseOptions extends DestinationOptions {
  /** The HTTP interface: `http://user:password@host:8123/?database=logs`. Other settings pass too. */
  url: string;
  /** Made if it is missing. The default is `logspool_records`. */
  table?: string;
}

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
      throw mayBeRowsFault(error) ? new RefusedRecordError(error.message) : error;
    }
  }

  /** The table merges the second copy away. An empty insert would pass a constraint that no row can. */
  async function rehearse(delivery: Delivery): Promise<void> {
    // Another collector may have erased it, and then it must not come back.
    const isThere = await table.holds(delivery.record).catch(() => false);
    if (!isThere) throw new RefusedRecordError('the table no longer shows that record');
    await write([delivery]);
  }

  const destination: ReadableDestination = {
    ...base,
    async open(reporter) {
      table.onWarning = (text) => reporter?.warn(text);
    },
    write,
    rehearse,
    async erase(subject) {
      // The former table goes first, since an upgrade may be copying from it.
      const before = await eraseFrom(formerTable(table), subject);
      return { count: Math.max(before, await eraseFrom(table, subject)) };
    },
    async expire(before) {
      for (const each of [formerTable(table), table]) await expireFrom(each, before);
    },
    backEnd: ({ maxSearchSeconds, onError }) => ({
      archive: clickHouseArchive(table, browsers, maxSearchSeconds),
      uploads: new TableShelf(client, `${name}_uploads`),
      maps: new TableShelf(client, `${name}_maps`),
      store: (kind) => tableStore(new TableShelf(client, `${name}_state`), kind),
      orders: new SharedOrderBook(client, `${name}_orders`, onError),
    }),
  };
  return destination;
}
