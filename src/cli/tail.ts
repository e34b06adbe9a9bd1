import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { warn } from '../collector/trouble.js';
import { recordBatches } from '../reading/files/record-batches.js';
import type { LogRecord } from '../record/record.js';
import { PRINT_OPTIONS, PRINT_USAGE, printRecords } from './print-records.js';
import { type Ask, findCollector, RefusedError, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';

export const usage = `Usage: logspool tail [URL] [options]

Prints records as a collector takes them, and reconnects when it restarts.

${REMOTE_USAGE}
${PRINT_USAGE}`;

const RECONNECT_MS = 1000;

/** Tries until the collector answers. Only a refusal ends it. */
async function reconnect(connect: () => Promise<Response>): Promise<Response> {
  for (;;) {
    await sleep(RECONNECT_MS);
    try {
      return await connect();
    } catch (error) {
      if (error instanceof RefusedError) throw error;
    }
  }
}

async function* recordsOf({ body }: Response): AsyncGenerator<LogRecord[]> {
  if (!body) return;
  try {
    for await (const { records } of recordBatches(body)) yield records;
  } catch {
    // However the stream ends, the cure is the same.
  }
}

async function* follow(url: string, ask: Ask, session?: string): AsyncGenerator<LogRecord[]> {
  const path = session === undefined ? 'api/tail' : `api/tail?${new URLSearchParams({ session })}`;
  const done = new AbortController();
  const connect = (): Promise<Response> => ask(path, { signal: done.signal });
  let response = await connect();
  try {
    for (;;) {
      warn(`following ${url}`);
      yield* recordsOf(response);
      warn('the connection was lost; records that arrive until it is back are not shown');
      response = await reconnect(connect);
    }
  } finally {
    done.abort();
  }
}

/** `logspool tail`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: { ...REMOTE_OPTIONS, ...PRINT_OPTIONS },
    allowPositionals: true,
  });
  const { url, ask } = await findCollector(positionals, values);
  await printRecords(follow(url, ask, values.session), values);
}
