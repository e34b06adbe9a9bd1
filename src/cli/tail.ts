import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { parseStoredLines } from '../collector/entry.js';
import { describe, warn } from '../collector/errors.js';
import { NEXT_PAGE_HEADER } from '../protocol/collector-api.js';
import type { LogRecord } from '../record/record.js';
import { PRINT_OPTIONS, PRINT_USAGE, printRecords } from './print-records.js';
import { type Ask, findCollector, RefusedError, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';
import { toParameters } from './search-flags.js';

export const usage = `Usage: logspool tail [URL] [options]

Prints records as a collector takes them. After an outage it catches up.

${REMOTE_USAGE}
  --user NAME        only this person's records
  --app NAME         only this app
  --environment E    only this environment
${PRINT_USAGE}`;

const text = { type: 'string' } as const;
const OPTIONS = { ...REMOTE_OPTIONS, ...PRINT_OPTIONS, user: text, app: text, environment: text };

const POLL_MS = 250;
const RETRY_MS = 1000;
/** A record may come twice, so this many ids are remembered. */
const MAX_SEEN = 100_000;
const GONE = 410;

interface Batch {
  records: LogRecord[];
  cursor: string;
}

async function poll(ask: Ask, filters: URLSearchParams, cursor = ''): Promise<Batch> {
  const response = await ask(`api/live?${new URLSearchParams([...filters, ['cursor', cursor]])}`);
  const { entries } = parseStoredLines(Buffer.from(await response.arrayBuffer()));
  const records = entries.map(({ line }) => JSON.parse(line) as LogRecord);
  return { records, cursor: response.headers.get(NEXT_PAGE_HEADER) ?? cursor };
}

/** Tries until the collector answers. Only a refusal ends it. */
async function pollPatiently(ask: Ask, filters: URLSearchParams, cursor: string): Promise<Batch> {
  for (let isFirst = true; ; isFirst = false) {
    try {
      return await poll(ask, filters, cursor);
    } catch (error) {
      const isGap = error instanceof RefusedError && error.status === GONE;
      if (error instanceof RefusedError && !isGap) throw error;
      if (isFirst || isGap) warn(describe(error));
      if (isGap) return { records: [], cursor: '' };
      await sleep(RETRY_MS);
    }
  }
}

async function* follow(
  url: string,
  ask: Ask,
  filters: URLSearchParams,
): AsyncGenerator<LogRecord[]> {
  let batch = await poll(ask, filters);
  warn(`following ${url}`);
  let [older, seen] = [new Set<string>(), new Set<string>()];
  for (;;) {
    batch = await pollPatiently(ask, filters, batch.cursor);
    const fresh = batch.records.filter(({ id }) => !seen.has(id) && !older.has(id));
    if (seen.size > MAX_SEEN) [older, seen] = [seen, new Set()];
    for (const { id } of fresh) seen.add(id);
    if (fresh.length) yield fresh;
    else await sleep(POLL_MS);
  }
}

/** `logspool tail`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { session, user, app, environment } = values;
  const { url, ask } = await findCollector(positionals, values);
  await printRecords(follow(url, ask, toParameters({ session, user, app, environment })), values);
}
