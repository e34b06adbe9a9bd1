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
import { iso } from '../facts/time.js';
import { clickHouseArchive } from './archive.js';
import { Client } from './client.js';
import { erase, expire, visitsIn } from './erase.js';
import { FactTables } from './fact-tables.js';
import { SharedOrderStore } from './order-store.js';
import { toRow } from './row.js';
import { mayBeRowsFault } from './server-error.js';
import { RecordsTable } from './table.js';
import { tableStore } from './table-blobs.js';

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
  const facts = new FactTables(table);

  async function write(deliveries: readonly Delivery[]): Promise<void> {
    // A row arrives when it is written, however long it has waited, so that no live view misses it.
    const received = Math.floor(Date.now() / 1000) * 1000;
    const arrival = iso(received);
    const messages = deliveries.map((delivery) => layout && formatBare(layout, delivery));
    const records = deliveries.map(({ record }) => ({ ...record, received: arrival }));
    await facts.write(records, async ({ errors }) => {
      const kinds = new Map(errors.map(({ id, kind }) => [id, kind]));
      const rows = records.map((it, index) =>
        toRow(it, received, kinds.get(it.id), messages[index]),
      );
      await table.insert(rows).catch((error: unknown) => {
        throw mayBeRowsFault(error) ? new RefusedRecordError(error.message) : error;
      });
    });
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
      facts.onWarning = (text) => reporter?.warn(text);
    },
    write,
    rehearse,
    erase: (subject) => erase(facts, subject),
    expire: (before) => expire(facts, before),
    close: () => table.client.close(),
    backEnd({ maxSearchSeconds, onError }) {
      const state = table.blobs<never>('state');
      return {
        archive: clickHouseArchive(facts, maxSearchSeconds),
        uploads: table.blobs('uploads'),
        maps: facts.maps,
        orders: new SharedOrderStore(table.blobs('orders'), onError),
        store: (name) => tableStore(state, name),
        visitsOf: (name) => visitsIn(table, name),
      };
    },
  };
  return destination;
}
