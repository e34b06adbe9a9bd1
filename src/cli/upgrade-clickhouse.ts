import { parseArgs } from 'node:util';
import { recordsTableOf } from '../collector/clickhouse/destination.js';
import { FactTables } from '../collector/clickhouse/fact-tables.js';
import { allTables } from '../collector/clickhouse/schema.js';
import { formerTable, upgrade } from '../collector/clickhouse/upgrade.js';
import { toTable } from '../collector/destinations/server-options.js';

export const usage = `Usage: logspool upgrade-clickhouse [URL] [options]

Brings ClickHouse's tables up to date, while collectors run. It works out the facts of every record
again. A table that logspool 0.1 made is replaced by today's and copied, and is kept as TABLE_v1.
If it breaks off, run it again.

  URL                ClickHouse's HTTP interface (or LOGSPOOL_CLICKHOUSE)
  --table NAME       default logspool_records
  --sql              only print the definitions of the tables`;

const ROWS_A_LINE = 1_000_000;

/** `logspool upgrade-clickhouse`. */
export async function run(args: string[]): Promise<void> {
  const options = {
    table: { type: 'string', default: 'logspool_records' },
    sql: { type: 'boolean' },
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (values.sql)
    return console.log('%s;', allTables(toTable('--table', values.table)).join(';\n\n'));
  const [url = process.env.LOGSPOOL_CLICKHOUSE, second] = positionals;
  if (!url || second) throw new Error("give ClickHouse's URL once, or set LOGSPOOL_CLICKHOUSE");
  const table = recordsTableOf({ url, table: values.table });
  let shown = 0;
  function showProgress(rows: number): void {
    if (rows - shown < ROWS_A_LINE) return;
    shown = rows;
    console.log('%d rows so far', rows);
  }
  const copied = await upgrade(new FactTables(table), showProgress).finally(() =>
    table.client.close(),
  );
  if (!copied) return console.log('%s is up to date.', table.name);
  console.log('Copied %d rows into %s.', copied, table.name);
  console.log('When you have checked them: DROP TABLE %s', formerTable(table).name);
}
