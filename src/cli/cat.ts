import { parseArgs } from 'node:util';
import type { LogRecord } from '../record/record.js';
import { openPath, reportWarnings } from './open-path.js';
import { PRINT_OPTIONS, PRINT_USAGE, printRecords } from './print-records.js';

/** The command's help. */
export const usage = `Usage: logspool cat FILE... [options]

Prints the records of exported zips and NDJSON files (also gzipped). - is the standard input.

${PRINT_USAGE}`;

async function* recordsOf(paths: string[]): AsyncGenerator<LogRecord[]> {
  for (const path of paths) {
    const log = await openPath(path);
    for await (const { records } of log.batches) yield records;
    reportWarnings(log);
  }
}

/** `logspool cat`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: PRINT_OPTIONS,
    allowPositionals: true,
  });
  if (!positionals.length) throw new Error('Name a file to print: logspool cat FILE');
  await printRecords(recordsOf(positionals), values);
}
