import type { Entry } from '../entry.js';
import type { Journal } from '../journal/journal.js';
import { bytesAfter, type Cursor, readBlock } from './journal-reader.js';
import type { Outlet } from './outlet.js';

const SAMPLES_A_BLOCK = 10;

/** Spread evenly, with the newest first. */
function sample(entries: Entry[]): Entry[] {
  const stride = Math.ceil(entries.length / SAMPLES_A_BLOCK);
  return entries.toReversed().filter((_, index) => index % stride === 0);
}

/**
 * A long run of refused records fills the memory for them, and only a record from beyond it can show
 * that they are at fault. So this tries a few ahead of their turn, from one block after another.
 */
export class LookAhead {
  private position: Cursor | undefined;
  /** The ids that were done with ahead of their turn. */
  private readonly settled = new Set<string>();

  constructor(
    private readonly journal: Journal,
    private readonly outlet: Outlet,
  ) {}

  /** `readSoFar` gives the sender's own position. */
  async tryAhead(readSoFar: () => Cursor): Promise<void> {
    const { journal, outlet, settled } = this;
    const tried = await journal.whileUnchanged(async () => {
      const block = await readBlock(journal, this.position ?? readSoFar());
      this.position = block && bytesAfter(journal, block.end) ? block.end : undefined;
      const untried = block?.entries.filter(({ id }) => !settled.has(id)) ?? [];
      return new Set(outlet.add(sample(untried)));
    });
    await outlet.send(Date.now());
    const waiting = new Set(outlet.waiting);
    for (const delivery of tried) if (!waiting.has(delivery)) settled.add(delivery.record.id);
    await outlet.drop((delivery) => tried.has(delivery));
  }

  /** For entries whose turn has come. The next look ahead starts from there. */
  withoutSettled(entries: Entry[]): Entry[] {
    this.restart();
    return entries.filter(({ id }) => !this.settled.delete(id));
  }

  restart(): void {
    this.position = undefined;
  }
}
