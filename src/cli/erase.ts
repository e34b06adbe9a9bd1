import { parseArgs } from 'node:util';
import { describeSubject } from '../collector/subject.js';
import { harmless } from '../layouts/harmless.js';
import type { Erasure } from '../protocol/collector-api.js';
import { findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';
import { SUBJECT_OPTIONS, subjectOf } from './search-flags.js';

export const usage = `Usage: logspool erase [URL] [options]

Removes a user's or a session's records from a running collector: from its files, index,
uploads and orders, and from its PostgreSQL and ClickHouse tables. It can't be undone.

  --user NAME        a person's visits, less the records that carry another user
  --mdc KEY=VALUE    the records with this MDC value, such as order=17
  --session ID       the records of this session; with several flags, a record must match all
  --json             print the result as JSON
${REMOTE_USAGE}`;

const OPTIONS = { ...REMOTE_OPTIONS, ...SUBJECT_OPTIONS, json: { type: 'boolean' } } as const;

function describeErasure({ removed, unreached, failed }: Erasure): string[] {
  const amount = (count: number, unit: string): string =>
    `${count} ${count === 1 ? unit.slice(0, -1) : unit}`;
  return [
    ...removed.map(({ place, count, unit }) => `  removed      ${place}: ${amount(count, unit)}`),
    ...unreached.map(({ place, reason }) => `  not reached  ${place}: ${reason}`),
    ...failed.map(({ place, reason }) => `  FAILED       ${place}: ${reason}`),
  ];
}

/** `logspool erase`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const subject = subjectOf(values);
  if (!subject.session && !subject.mdc) {
    throw new Error(
      'say whose records to erase, with --user NAME, --mdc KEY=VALUE or --session ID',
    );
  }
  const { ask } = await findCollector(positionals, values);
  const response = await ask('api/erase', { method: 'POST', body: JSON.stringify(subject) });
  const erasure = (await response.json()) as Erasure;
  const lines = [`Erasing ${describeSubject(subject)}`, ...describeErasure(erasure)];
  console.log('%s', harmless(values.json ? JSON.stringify(erasure) : lines.join('\n')));
  if (erasure.failed.length) throw new Error('some places failed; fix them and erase again');
}
