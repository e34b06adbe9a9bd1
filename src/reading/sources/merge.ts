import { emptyPart, type Part } from './read-file.js';

/** How far one source has been merged. */
class Cursor {
  part: Part = emptyPart();
  at = 0;
  isEnded = false;
  /** Its writer has paused, so the others don't wait for it. */
  isCaughtUp = false;
  /** The next part, while it is on its way. */
  pending: Promise<void> | undefined;

  constructor(
    readonly parts: AsyncIterator<Part>,
    readonly order: number,
  ) {}

  get time(): string | undefined {
    return this.part.records[this.at]?.time;
  }

  get isAwaited(): boolean {
    return this.time === undefined && !this.isEnded && !this.isCaughtUp;
  }

  /** Asks for the next part, if this one is used up. */
  refill(): void {
    if (this.time !== undefined || this.isEnded || this.pending) return;
    this.pending = this.parts.next().then((next) => {
      this.pending = undefined;
      if (next.done) this.isEnded = true;
      else {
        this.part = next.value;
        this.at = 0;
        this.isCaughtUp = !!next.value.isCaughtUp;
      }
    });
    // A failure stays in `pending`, and is thrown when that is awaited.
    this.pending.catch(() => {});
  }
}

function comesBefore(one: Cursor, other: Cursor): boolean {
  const [time = '', otherTime = ''] = [one.time, other.time];
  return time === otherTime ? one.order < other.order : time < otherTime;
}

/** Takes records in order of time until a source that has more to come runs out. */
function takeInOrder(cursors: Cursor[]): Part {
  const merged: Part = emptyPart();
  const queue = cursors.filter(({ time }) => time !== undefined);
  // The next to be taken from is the last.
  queue.sort((one, other) => (comesBefore(one, other) ? 1 : -1));
  for (let cursor = queue.pop(); cursor; cursor = queue.pop()) {
    const { part, at } = cursor;
    merged.records.push(...part.records.slice(at, at + 1));
    merged.lines.push(part.lines[at]);
    merged.positions.push(part.positions[at] ?? 0);
    cursor.at++;
    if (cursor.isAwaited) break;
    if (cursor.time === undefined) continue;
    let place = queue.length;
    while (place && comesBefore(queue[place - 1] ?? cursor, cursor)) place--;
    queue.splice(place, 0, cursor);
  }
  return merged;
}

/** Merges sources by time. Each keeps its own order, and only a part of each is held. */
export async function* mergeByTime(sources: AsyncIterable<Part>[]): AsyncGenerator<Part> {
  let cursors = sources.map((parts, order) => new Cursor(parts[Symbol.asyncIterator](), order));
  try {
    while (cursors.length) {
      for (const cursor of cursors) cursor.refill();
      const awaited = cursors.filter(({ isAwaited }) => isAwaited);
      if (awaited.length) await Promise.all(awaited.map(({ pending }) => pending));
      else if (cursors.every(({ pending }) => pending)) {
        await Promise.race(cursors.map(({ pending }) => pending));
      }
      cursors = cursors.filter(({ isEnded }) => !isEnded);
      const isReady = !cursors.some(({ isAwaited }) => isAwaited);
      const part = isReady ? takeInOrder(cursors) : emptyPart();
      yield {
        ...part,
        isCaughtUp: !!cursors.length && cursors.every(({ isCaughtUp }) => isCaughtUp),
      };
    }
  } finally {
    for (const { parts } of cursors) parts.return?.().catch(() => {});
  }
}
