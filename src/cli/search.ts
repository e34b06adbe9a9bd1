import { parseArgs } from 'node:util';
import { parseStoredLines } from '../collector/entry.js';
import type { LogRecord } from '../record/record.js';
import { printRecords } from './print-records.js';
import { withResolvedStacks } from './release-maps.js';
import { findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';
import { pagesOf, SEARCH_OPTIONS, SEARCH_USAGE } from './search-flags.js';

export const usage = `Usage: logspool search [URL] [options]

Prints a collector's records that match, with stacks resolved by the maps that it holds.

${SEARCH_USAGE}
  --newest           start with the newest records
  --pattern PATTERN  a log4j conversion pattern, such as '%d{ABSOLUTE} %p %X{user} %m%n'
  --json             one JSON object a line, as it is stored
  --color WHEN       auto (default), always or never
${REMOTE_USAGE}`;

const OPTIONS = {
  ...REMOTE_OPTIONS,
  ...SEARCH_OPTIONS,
  newest: { type: 'boolean' },
  pattern: { type: 'string' },
  json: { type: 'boolean' },
  color: { type: 'string' },
} as const;

async function read(response: Response): Promise<LogRecord[]> {
  const { entries } = parseStoredLines(Buffer.from(await response.arrayBuffer()));
  return entries.map(({ line }) => JSON.parse(line) as LogRecord);
}

/** `logspool search`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { pattern, json, color, newest } = values;
  const { ask } = await findCollector(positionals, values);
  const extra = { order: newest ? 'newest' : 'oldest' };
  const pages = pagesOf({ ask, path: 'api/records', read, extra }, values);
  await printRecords(json ? pages : withResolvedStacks(pages, ask), {
    pattern,
    json,
    color,
  });
}
