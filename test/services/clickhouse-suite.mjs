// Collectors on ClickHouse, for the tests of any feature.
import { readFileSync } from 'node:fs';
import { clickHouseDestination } from '../../dist/collector/index.js';
import { mountCollector } from '../support/collector.mjs';

const manual = readFileSync(new URL('../../docs/clickhouse.md', import.meta.url), 'utf8');
/** The statements that the manual shows, in its order. */
export const MANUAL_SQL = Array.from(manual.matchAll(/```sql\n(.*?)```/gs), ([, sql]) => sql);

let tables = 0;
export const newTableName = () => `records_${++tables}`;

/** A collector with no folder, on what `startChdb` gave. */
export const mountOn = ({ url }, table, options) =>
  mountCollector({
    dir: undefined,
    destinations: [clickHouseDestination({ url, table })],
    ...options,
  });
