import type { Batch } from '../protocol/messages.js';
import { countEntries } from '../record/chunk.js';
import { sizeOf } from './files/append.js';
import type { Draft, RecordDrops } from './storage/draft.js';
import { MAX_MEMORY_BYTES } from './storage/memory-storage.js';

interface Entry {
  work(draft: Draft): unknown;
  /** The batches that the work writes. */
  batches: readonly Batch[];
}

const charsOf = ({ batches }: Entry): number =>
  batches.reduce((chars, batch) => chars + sizeOf(batch), 0);

/** The changes to the memory store while the database is lost, to be made there too when it is back. */
export class OutageJournal {
  #entries: Entry[] = [];
  #chars = 0;
  /** By log, the records that have been left out for want of room. */
  readonly #evicted = new Map<string, number>();

  /** It holds no more than the memory store does, so the oldest records may go. */
  add(work: Entry['work'], batches: readonly Batch[] = []): void {
    const entry = { work, batches };
    this.#entries.push(entry);
    this.#chars += charsOf(entry);
    while (this.#chars > MAX_MEMORY_BYTES) this.#evictOldest();
  }

  /** Changes nothing but the draft, whose commit may fail. */
  async replay(draft: Draft, recordDrops: RecordDrops): Promise<void> {
    for (const { work } of this.#entries) await work(draft);
    for (const [name, count] of this.#evicted) {
      const log = draft.logs.get(name);
      if (log) recordDrops(draft, log, 'evicted', count);
    }
  }

  clear(): void {
    this.#entries = [];
    this.#chars = 0;
    this.#evicted.clear();
  }

  #evictOldest(): void {
    const [oldest] = this.#entries.splice(this.#entries.findIndex(charsOf), 1) as [Entry];
    this.#chars -= charsOf(oldest);
    for (const { log, chunk } of oldest.batches.flatMap(({ parts }) => parts)) {
      const { file } = log.rules;
      if (chunk) this.#evicted.set(file, (this.#evicted.get(file) ?? 0) + countEntries(chunk));
    }
  }
}
