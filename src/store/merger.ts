import type { RecordEntry } from './record-entry.js';

/** A record, and the time by which it is ordered among other writers' records. */
interface Placed {
  entry: RecordEntry;
  place: number;
}

/** Of two versions of a record, the one in the wire format comes first, since it has the fields. */
const bySequence = (a: RecordEntry, b: RecordEntry): number =>
  a.sequence - b.sequence || Number(b.source.wireFormat) - Number(a.source.wireFormat);

/** Takes one writer's records from before `time` out of its queue, in order and each once. */
function takeFrom(queue: RecordEntry[], time: number): Placed[] {
  queue.sort(bySequence);
  const firstLater = queue.findIndex((entry) => entry.time >= time);
  const taken: Placed[] = [];
  let last: Placed | undefined;
  for (const entry of queue.splice(0, firstLater < 0 ? queue.length : firstLater)) {
    if (entry.sequence === last?.entry.sequence) continue;
    // The latest time that the writer had seen: a clock that was set back reorders no calls.
    last = { entry, place: Math.max(last?.place ?? -Infinity, entry.time) };
    taken.push(last);
  }
  return taken;
}

/** Puts records from any files in one order: by time, a writer's by sequence, and each once. */
export class Merger {
  private readonly queues = new Map<string, RecordEntry[]>();

  add(entry: RecordEntry): void {
    const queue = this.queues.get(entry.source.writer);
    if (queue) queue.push(entry);
    else this.queues.set(entry.source.writer, [entry]);
  }

  /** Takes out the records from before `time`. All versions of those must have been added. */
  takeBefore(time: number): RecordEntry[] {
    const taken: Placed[] = [];
    for (const [writer, queue] of this.queues) {
      for (const placed of takeFrom(queue, time)) taken.push(placed);
      if (!queue.length) this.queues.delete(writer);
    }
    return taken.sort((a, b) => a.place - b.place).map(({ entry }) => entry);
  }
}
