import { parseArgs } from 'node:util';
import { recordsTableOf } from '../collector/clickhouse/destination.js';
import { formerTable, upgrade } from '../collector/clickhouse/upgrade.js';

export const usage = `Usage: logspool upgrade-clickhouse [URL] [options]

Replaces a table that logspool 0.1 made by today's, and copies its rows, while collectors run.
The old table is kept as TABLE_v1. If it breaks off, run it again.

  URL                ClickHouse's HTTP interface (or LOGSPOOL_CLICKHOUSE)
  --table NAME       default logspool_records`;

const ROWS_A_LINE = 1_000_000;

/** `logspool upgrade-clickhouse`. */
export async function run(args: string[]): Promise<void> {
  const options = { table: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [url = process.env.LOGSPOOL_CLICKHOUSE, second] = positionals;
  if (!url || second) throw new Error("give ClickHouse's URL once, or set LOGSPOOL_CLICKHOUSE");
  const table = recordsTableOf({ url, table: values.table });
  let shown = 0;
  const copied = await upgrade(table, (rows) => {
    if (rows - shown < ROWS_A_LINE) return;
    shown = rows;
    console.log('%d rows so far', rows);
  });
  if (copied === undefined) return console.log('%s is up to date.', table.name);
  console.log('Copied %d rows into %s.', copied, table.name);
  console.log('When you have checked them: DROP TABLE %s', formerTable(table).name);
}
