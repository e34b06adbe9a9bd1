// A table that lacks this month's partition still takes last month's records. So where a record's
// time may be why it was refused, only a record that is no older can show that it is bad.
import { type Delivery, RefusedTimeError } from './destination.js';
import type { Refused } from './sieve.js';
import { toDelivery } from './to-delivery.js';

/** A record from further ahead has a wrong clock. */
const MAX_CLOCK_LEAD_MS = 86_400_000;

/** Whether the taking of one record says anything against another that was refused. */
export function isWitness(taken: Delivery, { item, reason }: Refused<Delivery>): boolean {
  if (!(reason instanceof RefusedTimeError)) return true;
  const { time } = item.event;
  return taken.event.time >= time || time > Date.now() + MAX_CLOCK_LEAD_MS;
}

/** A record that was taken, with its time moved up if it is too old to be a witness against them. */
export function asWitness(taken: Delivery, refused: readonly Refused<Delivery>[]): Delivery {
  const newer = refused.filter((each) => !isWitness(taken, each));
  if (!newer.length) return taken;
  const time = newer.reduce((latest, { item }) => Math.max(latest, item.event.time), -Infinity);
  return toDelivery(JSON.stringify({ ...taken.record, time: new Date(time) }));
}
