import type { Entry } from '../record/chunk.js';

/** Of two versions of a record, the one in the wire format comes first, since it has the fields. */
const bySequence = (a: Entry, b: Entry): number =>
  a.sequence - b.sequence || +b.source!.wireFormat - +a.source!.wireFormat;

/** Puts records from any files in one order: by time, a writer's by sequence, and each once. */
export class Merger {
  private readonly queues = new Map<string, Entry[]>();

  /** The entry must have a source. */
  add(entry: Entry): void {
    const writer = entry.source!.writer;
    const queue = this.queues.get(writer);
    if (queue) queue.push(entry);
    else this.queues.set(writer, [entry]);
  }

  /** Takes out the records from before `time`. All versions of those must have been added. */
  takeBefore(time: number): Entry[] {
    const taken: Entry[] = [];
    // A record's place is the latest time that its writer had seen, so a clock that was set back
    // cannot put it before an earlier call.
    const places: number[] = [];
    let inOrder = true;
    for (const [writer, queue] of this.queues) {
      let place = -Infinity;
      let count = 0;
      for (const entry of queue.sort(bySequence)) {
        if (entry.time >= time) break;
        if (entry.sequence !== queue[count++ - 1]?.sequence) {
          place = Math.max(place, entry.time);
          inOrder &&= !taken.length || places[taken.length - 1]! <= place;
          places.push(place);
          taken.push(entry);
        }
      }
      if (count === queue.length) this.queues.delete(writer);
      else queue.splice(0, count);
    }
    if (inOrder) return taken;
    const order = places.map((_, index) => index).sort((a, b) => places[a]! - places[b]!);
    return order.map((index) => taken[index]!);
  }
}
