import { isIPv6 } from 'node:net';
import { detached } from '../entry.js';
import { Refusal } from '../refusal.js';
import type { Call } from './exchange.js';

const MINUTE_MS = 60_000;
const MAX_CLIENTS = 100_000;
const MAX_ADDRESS_CHARS = 64;

/** One IPv6 customer has a whole /64 to choose from. */
function network(address: string): string {
  if (!isIPv6(address) || address.includes('.')) return address;
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16))
    .join(':');
}

/** Only what our own proxies added is believed; the client writes the rest of the header. */
function clientOf(call: Call, trustProxies: number): string {
  const hops = trustProxies ? (call.header('x-forwarded-for')?.split(',') ?? []) : [];
  const address = hops.at(-trustProxies) ?? hops[0] ?? call.address ?? '';
  // Some proxies add the client's port.
  const bare = address.trim().replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  return network(bare.slice(0, MAX_ADDRESS_CHARS));
}

/** Gives a check that lets each client make a minute's requests at once, and then at an even pace. */
export function rateLimiter(perMinute: number, trustProxies: number): (call: Call) => void {
  const costMs = MINUTE_MS / perMinute;
  // The time at which each client's allowance is whole again, in two generations to bound memory.
  let young = new Map<string, number>();
  let old = new Map<string, number>();
  return (call) => {
    const client = clientOf(call, trustProxies);
    const now = performance.now();
    const owedMs = Math.max((young.get(client) ?? old.get(client) ?? 0) - now, 0) + costMs;
    if (owedMs > MINUTE_MS) {
      throw new Refusal(429, `the limit is ${perMinute} requests a minute`, {
        'retry-after': `${Math.ceil((owedMs - MINUTE_MS) / 1000)}`,
      });
    }
    if (young.size >= MAX_CLIENTS) {
      old = young;
      young = new Map();
    }
    young.set(detached(client), now + owedMs);
  };
}
