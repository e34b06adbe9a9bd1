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

async function* follow(url: string, ask: Ask, session?: string): AsyncGenerator<LogRecord[]> {
  const path = session === undefined ? 'api/tail' : `api/tail?${new URLSearchParams({ session })}`;
  const done = new AbortController();
  let response: Response | undefined = await ask(path, { signal: done.signal });
  try {
    for (;;) {
      warn(`following ${url}`);
      try {
        for await (const { records } of recordBatches(response.body!)) yield records;
      } catch {
        // However the stream ends, the cure is the same.
      }
      warn('the connection was lost; records that arrive until it is back are not shown');
      for (response = undefined; !response;) {
        await sleep(RECONNECT_MS);
        response = await ask(path, { signal: done.signal }).catch((error: unknown) => {
          if (error instanceof RefusedError) throw error;
          return undefined;
        });
      }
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
