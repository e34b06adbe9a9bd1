import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Layout } from '../../record/layout.js';
import {
  type Delivery,
  type Destination,
  destinationBase,
  type DestinationOptions,
} from '../delivery/destination.js';
import { formatBare, storableJson } from './format.js';
import { toTable, toUrl } from './server-options.js';

/** The options of `clickHouseDestination`. A `layout` fills the `message` column. */
export interface ClickHouseOptions extends DestinationOptions {
  /** The HTTP interface: `http://user:password@host:8123/?database=logs`. Other settings pass too. */
  url: string;
  /** Made if it is missing. The default is `logspool_records`. */
  table?: string;
}

const TIMEOUT_MS = 30_000;
const MAX_ERROR_CHARS = 300;
const UNKNOWN_TABLE = /^Code: 60\b/;
const COLUMNS = 'id, time_ms, level, logger, message, session, ndc, mdc, data, error';

// Partitions go by the server's clock: a client's could ask for any number of them.
const schema = (table: string): string => `
  CREATE TABLE IF NOT EXISTS ${table} (
    id String, time_ms Int64, level String, logger String, message String, session String,
    ndc String, mdc String, data String, error String, received DateTime DEFAULT now()
  ) ENGINE = ReplacingMergeTree PARTITION BY toYYYYMM(received) ORDER BY (session, id)`;

function toRow(layout: Layout | undefined, delivery: Delivery): string {
  const { record, event } = delivery;
  return JSON.stringify({
    id: record.id,
    time_ms: event.time,
    level: record.level,
    logger: record.logger,
    message: layout ? formatBare(layout, delivery) : record.message,
    session: record.session,
    ndc: record.ndc ?? '',
    mdc: storableJson(event.mdcJson ?? ''),
    data: storableJson(event.dataJson ?? ''),
    error: storableJson(event.errorJson ?? ''),
  });
}

/** Rows in a ClickHouse table that removes repeats by id, so that many collectors can share it. */
export function clickHouseDestination(options: ClickHouseOptions): Destination {
  const base = destinationBase('clickhouse', options, 'url table');
  const url = toUrl('clickhouse.url', options.url, 'http', 'https');
  const table = toTable('clickhouse.table', options.table ?? 'logspool_records');
  const login = decodeURIComponent(`${url.username || 'default'}:${url.password}`);
  const headers = {
    'content-encoding': 'gzip',
    ...((url.username || url.password) && {
      authorization: `Basic ${Buffer.from(login).toString('base64')}`,
    }),
  };
  url.username = url.password = '';
  url.searchParams.set('wait_end_of_query', '1');

  async function run(statement: string): Promise<void> {
    const body = await promisify(gzip)(statement, { level: 1 });
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetch(url, { method: 'POST', headers, body, redirect: 'error', signal });
    // ClickHouse has nothing to say to a write that worked; any page is an error, or someone else's.
    const answer = (await response.text()).trim();
    if (!response.ok || answer)
      throw new Error(answer.slice(0, MAX_ERROR_CHARS) || `HTTP ${response.status}`);
  }

  return {
    ...base,
    async write(deliveries) {
      const rows = deliveries.map((delivery) => toRow(options.layout, delivery)).join('\n');
      const insert = `INSERT INTO ${table} (${COLUMNS}) FORMAT JSONEachRow\n${storableJson(rows)}`;
      try {
        await run(insert);
      } catch (error) {
        if (!UNKNOWN_TABLE.test((error as Error).message)) throw error;
        await run(schema(table));
        await run(insert);
      }
    },
  };
}
