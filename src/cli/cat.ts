import { parseArgs } from 'node:util';
import { withoutRepeat } from '../reading/batch.js';
import { choicesOf } from '../reading/formats/choices.js';
import { levelNamed } from '../reading/levels.js';
import { openLogs } from '../reading/open-logs.js';
import type { ReadRecord } from '../reading/read-record.js';
import { resolveRecord } from '../reading/stacks/resolve-stack.js';
import type { Level } from '../record/level.js';
import { findFiles, followed } from './logs/find-files.js';
import { StatusPrinter } from './logs/status-printer.js';
import { readMaps } from './logs/read-maps.js';
import {
  configuredPatterns,
  settingsOf,
  SOURCE_OPTIONS,
  SOURCE_USAGE,
  withNegativeValues,
} from './logs/source-flags.js';
import { PRINT_OPTIONS, PRINT_USAGE, printRecords } from './print-records.js';

/** The command's help. */
export const usage = `Usage: logspool cat FILE... [options]

Prints exports, text logs, JSON logs and folders of them, packed or not. - is the standard input.

${PRINT_USAGE}
  --merge            merge several logs by time (default)
  --no-merge         print one after another
${SOURCE_USAGE}`;

const OPTIONS = {
  ...PRINT_OPTIONS,
  ...SOURCE_OPTIONS,
  merge: { type: 'boolean' },
  'no-merge': { type: 'boolean' },
} as const;

/** `--level` may also name a level that `--levels` ranks. */
function leastLevelOf(text: string, levels: string[] = []): Level {
  const name = text.toUpperCase();
  const rank = levels
    .flatMap((list) => list.split(','))
    .find((item) => item.toUpperCase().startsWith(`${name}=`));
  const value = choicesOf({ levels: rank }).ranks.get(name);
  return value === undefined ? levelNamed(text, '--level') : { name, value };
}

async function resolverOf(paths: string[]): Promise<(record: ReadRecord) => ReadRecord> {
  const { SourceMaps } = await import('../reading/stacks/source-maps.js');
  const maps = new SourceMaps();
  for (const { path, text, scripts } of await readMaps(paths)) maps.add(path, text, scripts);
  return (record) => resolveRecord(record, maps);
}

/** `logspool cat`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args: withNegativeValues(args),
    options: OPTIONS,
    allowPositionals: true,
  });
  if (!positionals.length) throw new Error('Name a file to print: logspool cat FILE');
  if (values['no-merge'] && (values.merge || values.follow)) {
    throw new Error('--no-merge cannot be given with --merge or --follow.');
  }
  const level = values.level === undefined ? undefined : leastLevelOf(values.level, values.levels);
  const resolve = values.maps && (await resolverOf(values.maps));
  const done = new AbortController();
  const files = findFiles(positionals);
  try {
    const logs = await openLogs(values.follow ? await followed(files, done.signal) : files, {
      settings: (sources) => settingsOf(values, sources),
      patterns: await configuredPatterns(values),
      leastLevel: level?.value,
      merge: !values['no-merge'],
    });
    const status = new StatusPrinter(logs);
    async function* records(): AsyncGenerator<ReadRecord[]> {
      for await (const batch of logs.batches) {
        status.update(batch);
        const records = batch.records.map(withoutRepeat);
        yield resolve ? records.map(resolve) : records;
      }
      status.finish();
    }
    await printRecords(records(), { ...values, level }, () => status.clear());
  } finally {
    done.abort();
    // A pipe that was looked into and not read to its end would keep the process alive.
    if (positionals.includes('-')) process.stdin.destroy();
  }
}
