import { performance } from 'node:perf_hooks';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

/** Work goes on for about this long before others get a turn. */
const SLICE_MS = 3;
/** Records are taken to be arriving for this long after the last ones. */
const ARRIVING_MS = 200;
/** The thread counts as busy when others use this share of it. */
const BUSY_SHARE = 0.15;
/** How many times its own length a slice rests while the thread is busy. */
const REST_FACTOR = { awaited: 14, background: 60 };

/** Shares the thread between searches and intake, and intake comes first. */
export class Pacer {
  /** How many readers wait for the work. With none, it has even less claim to the thread. */
  waiting = 0;
  private arrivedAt = -Infinity;
  private workedMs = 0;
  private resting: Promise<void> | undefined;

  /** Says that records have just arrived. */
  noteIntake(): void {
    this.arrivedAt = performance.now();
  }

  /** Runs a short piece of work in its turn. All searches draw on one allowance. */
  async run<Result>(work: () => Result): Promise<Result> {
    while (this.workedMs >= SLICE_MS) {
      this.resting ??= this.rest();
      await this.resting;
    }
    const start = performance.now();
    try {
      return work();
    } finally {
      this.workedMs += performance.now() - start;
    }
  }

  private get isArriving(): boolean {
    return performance.now() - this.arrivedAt < ARRIVING_MS + this.workedMs;
  }

  private async rest(): Promise<void> {
    await nextTurn();
    const before = performance.eventLoopUtilization();
    for (let rests = 0; this.isArriving && rests < this.restFactor; rests++) {
      await sleep(this.workedMs);
      if (performance.eventLoopUtilization(before).utilization < BUSY_SHARE) break;
    }
    this.workedMs = 0;
    this.resting = undefined;
  }

  private get restFactor(): number {
    return this.waiting ? REST_FACTOR.awaited : REST_FACTOR.background;
  }
}
