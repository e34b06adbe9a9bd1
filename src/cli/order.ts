import { parseArgs } from 'node:util';
import type { StandingOrder } from '../collector/orders/standing-order.js';
import { describeSubject } from '../collector/subject.js';
import { harmless } from '../layouts/harmless.js';
import { findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';
import { SUBJECT_OPTIONS, subjectOf } from './search-flags.js';

export const usage = `Usage: logspool order [URL] [options]

Leaves an order for a page that ships with { orders: true }. With no options, lists the orders.

  --session ID       the page's session
  --user NAME        or its user; the order waits for their next visit
  --mdc KEY=VALUE    or whoever has this MDC value, such as tenant=acme
  --level LEVEL      sets a logger's level, until it expires or is withdrawn
  --withdraw         gives the logger its own level back
  --logger NAME      default: the root
  --roll             rolls the page's file, once
  --pull             asks the device for what it stored; needs { orders: { pull: true } }
  --minutes N        how long the order stands; default 60, or a week with --user, --mdc or --pull
${REMOTE_USAGE}`;

const OPTIONS = {
  ...REMOTE_OPTIONS,
  ...SUBJECT_OPTIONS,
  level: { type: 'string' },
  withdraw: { type: 'boolean' },
  logger: { type: 'string' },
  roll: { type: 'boolean' },
  pull: { type: 'boolean' },
  minutes: { type: 'string' },
} as const;

function describeAction(order: StandingOrder): string {
  const until = `until ${order.expires}`;
  if (order.type === 'roll') return `roll once, ${until}`;
  if (order.type === 'pull') return `pull the stored records, ${until}`;
  return `${order.logger} ${order.level ? `at ${order.level} ${until}` : 'back at its own level'}`;
}

const describeOrder = (order: StandingOrder): string =>
  `${describeSubject(order)}: ${describeAction(order)}`;

/** `logspool order`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { level, withdraw, logger, roll, pull, minutes } = values;
  const subject = subjectOf(values);
  const isGiving = Boolean(subject.session ?? subject.mdc);
  if ([level, withdraw, roll, pull].filter(Boolean).length !== (isGiving ? 1 : 0)) {
    throw new Error(
      'give --session with one of --level, --withdraw, --roll and --pull; or --user or --mdc in its place',
    );
  }
  const { ask } = await findCollector(positionals, values);
  const action =
    roll || pull ? { type: roll ? 'roll' : 'pull' } : { type: 'level', level: level ?? null };
  const body = JSON.stringify({
    ...subject,
    ...action,
    logger,
    minutes: Number(minutes) || minutes,
  });
  const response = await ask('api/orders', isGiving ? { method: 'POST', body } : {});
  const orders = [(await response.json()) as StandingOrder | StandingOrder[]].flat();
  console.log('%s', harmless(orders.map(describeOrder).join('\n')) || 'No order is in force.');
}
