import { endsWithin } from '../ends-within.js';
import type { Entry } from '../entry.js';
import { groupCommit } from '../group-commit.js';
import type { Outlet } from './outlet.js';
import { RecentIds } from './recent-ids.js';

/** Databases like few, large inserts; ClickHouse refuses a flood of small ones. */
const SPACING_MS = 250;
/** Records are parsed this much at a time, since they swell in memory. */
const SLICE_CHARS = 1 << 20;
/** Past it, more records that the destination didn't take are let go. Their pages still hold them. */
const MAX_WAITING_BYTES = 1 << 20;
const STALL_CHECK_MS = 1000;

function* slices(entries: readonly Entry[]): Generator<Entry[]> {
  let slice: Entry[] = [];
  let chars = 0;
  for (const entry of entries) {
    slice.push(entry);
    chars += entry.line.length;
    if (chars < SLICE_CHARS) continue;
    yield slice;
    slice = [];
    chars = 0;
  }
  yield slice;
}

/** Takes requests straight to one destination. */
export class DirectSender {
  /** Each destination knows its own repeats, so a retry for the sake of one is no repeat to the rest. */
  private readonly settled = new RecentIds();
  private readonly submit = groupCommit<Entry[]>((group) => this.commit(group.flat()), SPACING_MS);

  constructor(readonly outlet: Outlet) {
    outlet.onSettled = (deliveries) => {
      for (const { record } of deliveries) this.settled.add(record.id);
    };
  }

  /** Resolves with whether the destination is done with all of these. It never hangs. */
  async send(entries: Entry[]): Promise<boolean> {
    const { condition, destination } = this.outlet;
    const isStalled = (): boolean => condition.problem === 'stalled';
    if (isStalled()) return false;
    const sent = this.submit(entries);
    while (!(await endsWithin(STALL_CHECK_MS, sent))) {
      if (isStalled()) return false;
    }
    // What it holds back, and has failed to send, is only in memory.
    const isOverdue = condition.problem && (destination.dueAt?.() ?? Infinity) <= Date.now();
    return !isOverdue && entries.every(({ id }) => this.settled.has(id));
  }

  private async commit(entries: Entry[]): Promise<void> {
    const { outlet, settled } = this;
    const waiting = new Set(outlet.waiting.map(({ record }) => record.id));
    const fresh = settled.unseen(entries).filter(({ id }) => !waiting.has(id));
    for (const slice of slices(fresh)) {
      const hasRoom = outlet.waitingBytes < MAX_WAITING_BYTES;
      const wanted = new Set(outlet.add(slice).map(({ record }) => record.id));
      for (const { id } of slice) if (!wanted.has(id)) settled.add(id);
      const isWell = await outlet.send(Date.now());
      if (!hasRoom) await outlet.drop(({ record }) => wanted.has(record.id));
      if (!isWell && outlet.condition.problem !== 'refusing') return;
    }
  }
}
