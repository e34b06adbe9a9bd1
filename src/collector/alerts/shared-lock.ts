import { randomUUID } from 'node:crypto';
import type { RowStore } from '../back-end.js';
import { serial } from '../serial.js';
import type { Versioned } from '../versioned-store.js';

const RENEW_MS = 1500;
/** A claim that has not been renewed for this long is a killed collector's. */
const EXPIRY_MS = 7000;

/** A collector's claim to a lock. */
export interface Claim extends Versioned {
  lock: string;
  renewals: number;
}

/**
 * A lock between collectors, in a store that has no transactions. Each writes its claim and then
 * reads the others', so of two at once at least one sees the other and yields. No clocks are compared.
 */
export class SharedLock {
  private readonly id = randomUUID();
  private renewals = 0;
  /** The others' claims, and when each was first seen as it is now. */
  private seen = new Map<string, number>();

  constructor(
    private readonly store: RowStore<Claim>,
    private readonly name: string,
  ) {}

  /** Does the work under the lock, or not at all if another collector holds it. */
  async tryWith(work: () => Promise<void>): Promise<void> {
    if (await this.isTaken()) return;
    // In turn, so that no renewal comes after the release.
    const inTurn = serial();
    const claim = (): Promise<void> =>
      this.store.put([{ format: 1, id: this.id, lock: this.name, renewals: this.renewals++ }]);
    const timer = setInterval(() => inTurn(claim).catch(() => {}), RENEW_MS).unref();
    try {
      await inTurn(claim);
      if (!(await this.isTaken())) await work();
    } finally {
      clearInterval(timer);
      await inTurn(() => this.store.remove([this.id]));
    }
  }

  private async isTaken(): Promise<boolean> {
    const all = await this.store.list();
    const claims = all.filter(({ id, lock }) => lock === this.name && id !== this.id);
    const now = performance.now();
    const keyOf = ({ id, renewals }: Claim): string => `${id} ${renewals}`;
    const firstSeen = (claim: Claim): number => this.seen.get(keyOf(claim)) ?? now;
    this.seen = new Map(claims.map((claim) => [keyOf(claim), firstSeen(claim)]));
    const expired = claims.filter((claim) => now - firstSeen(claim) > EXPIRY_MS);
    if (expired.length) await this.store.remove(expired.map(({ id }) => id));
    return claims.length > expired.length;
  }
}
