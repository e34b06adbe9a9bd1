import type { Entry } from '../entry.js';
import { groupCommit } from '../group-commit.js';
import { SequenceSet, splitId } from '../journal/sequence-set.js';
import type { Intake } from './intake.js';
import type { Outlet } from './outlet.js';

/** In records, and a writer counts as many, so that a generation stays near ten megabytes. */
const GENERATION_WEIGHT = 250_000;
const WRITER_WEIGHT = 5;
const FLUSH_CHECK_MS = 1000;
/** Databases like few, large inserts; ClickHouse refuses a flood of small ones. */
const SPACING_MS = 250;

/** The ids of the last while, in two generations of which the older is forgotten as a whole. */
class RecentIds {
  private young = new Map<string, SequenceSet>();
  private old = new Map<string, SequenceSet>();
  private weight = 0;

  /** Those that it doesn't hold, each once. */
  unseen(entries: readonly Entry[]): Entry[] {
    const unseen = new Map<string, Entry>();
    for (const entry of entries) {
      const { id } = entry;
      const [writer, sequence] = splitId(id);
      const isHeld = this.young.get(writer)?.has(sequence) || this.old.get(writer)?.has(sequence);
      if (!isHeld && !unseen.has(id)) unseen.set(id, entry);
    }
    return [...unseen.values()];
  }

  add(entries: readonly Entry[]): void {
    for (const { id } of entries) {
      if (++this.weight > GENERATION_WEIGHT) {
        [this.old, this.young, this.weight] = [this.young, new Map(), 0];
      }
      const [writer, sequence] = splitId(id);
      if (!this.young.has(writer)) {
        this.young.set(writer, new SequenceSet());
        this.weight += WRITER_WEIGHT;
      }
      this.young.get(writer)!.add(sequence);
    }
  }
}

/** Each destination knows its own repeats, so a retry for the sake of one is no repeat to the rest. */
function relayTo(outlet: Outlet): (entries: Entry[]) => Promise<void> {
  const recent = new RecentIds();
  return groupCommit<Entry[]>(async (group) => {
    const entries = recent.unseen(group.flat());
    await outlet.send(outlet.select(entries));
    recent.add(entries);
    // The destination still holds what it failed to flush, and the next turn tries again.
    await outlet.flush(Date.now()).catch(() => {});
  }, SPACING_MS);
}

/** With no disk, records are safe once every destination has them. Until then the page keeps them. */
export function relayIntake(
  outlets: readonly Outlet[],
  onWritten: (entries: Entry[]) => void,
): Intake {
  const relays = outlets.map(relayTo);
  const relayAll = (entries: Entry[]): Promise<PromiseSettledResult<void>[]> =>
    Promise.allSettled(relays.map((relay) => relay(entries)));
  const recent = new RecentIds();
  let timer: NodeJS.Timeout | undefined;
  return {
    async open() {
      timer = setInterval(() => {
        const isDue = outlets.some(
          ({ destination }) => (destination.dueAt?.() ?? Infinity) <= Date.now(),
        );
        if (isDue) void relayAll([]);
      }, FLUSH_CHECK_MS).unref();
    },
    async take(entries) {
      for (const result of await relayAll(entries)) {
        if (result.status === 'rejected') throw result.reason;
      }
      const fresh = recent.unseen(entries);
      recent.add(fresh);
      onWritten(fresh);
      return fresh.length;
    },
    backlog: () => 0,
    async drain() {
      clearInterval(timer);
      await relayAll([]);
      await Promise.allSettled(outlets.map((outlet) => outlet.flush(Infinity)));
    },
    close: async () => clearInterval(timer),
  };
}
