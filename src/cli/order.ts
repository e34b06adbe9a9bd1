import { parseArgs } from 'node:util';
import type { StandingOrder } from '../collector/orders.js';
import { harmless } from '../layouts/harmless.js';
import { findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';

export const usage = `Usage: logspool order [URL] [options]

Leaves an order for a page that ships with { orders: true }. With no --session, lists the orders.

  --session ID       the page's session
  --level LEVEL      sets a logger's level, until it expires or is withdrawn
  --withdraw         gives the logger its own level back
  --logger NAME      default: the root
  --roll             rolls the page's file, once
  --minutes N        how long the order stands; default 60
${REMOTE_USAGE}`;

const OPTIONS = {
  ...REMOTE_OPTIONS,
  session: { type: 'string' },
  level: { type: 'string' },
  withdraw: { type: 'boolean' },
  logger: { type: 'string' },
  roll: { type: 'boolean' },
  minutes: { type: 'string' },
} as const;

function describeOrder(order: StandingOrder): string {
  const until = `until ${order.expires}`;
  if (order.type === 'roll') return `session ${order.session}: roll once, ${until}`;
  const change = order.level ? `at ${order.level} ${until}` : 'back at its own level';
  return `session ${order.session}: ${order.logger} ${change}`;
}

/** `logspool order`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { session, level, withdraw, logger, roll, minutes } = values;
  if ([level, withdraw, roll].filter(Boolean).length !== (session ? 1 : 0)) {
    throw new Error('give --session with one of --level, --withdraw and --roll');
  }
  const { ask } = await findCollector(positionals, values);
  const body = JSON.stringify({
    session,
    logger,
    minutes: Number(minutes) || minutes,
    ...(roll ? { type: 'roll' } : { type: 'level', level: level ?? null }),
  });
  const response = await ask('api/orders', session ? { method: 'POST', body } : {});
  const orders = [(await response.json()) as StandingOrder | StandingOrder[]].flat();
  console.log('%s', harmless(orders.map(describeOrder).join('\n')) || 'No order is in force.');
}
