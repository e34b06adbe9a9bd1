import type { Entry } from '../entry.js';
import { SequenceSet, splitId } from '../journal/sequence-set.js';

/** In records, and a writer counts as many, so that a generation stays near ten megabytes. */
const GENERATION_WEIGHT = 250_000;
const WRITER_WEIGHT = 5;

/** The ids of the last while, in two generations of which the older is forgotten as a whole. */
export class RecentIds {
  private young = new Map<string, SequenceSet>();
  private old = new Map<string, SequenceSet>();
  private weight = 0;

  has(id: string): boolean {
    const [writer, sequence] = splitId(id);
    return !!(this.young.get(writer)?.has(sequence) || this.old.get(writer)?.has(sequence));
  }

  /** Those that it doesn't hold, each once. */
  unseen(entries: readonly Entry[]): Entry[] {
    const unseen = new Map<string, Entry>();
    for (const entry of entries) {
      if (!this.has(entry.id) && !unseen.has(entry.id)) unseen.set(entry.id, entry);
    }
    return [...unseen.values()];
  }

  add(id: string): void {
    if (this.weight >= GENERATION_WEIGHT) {
      this.old = this.young;
      this.young = new Map();
      this.weight = 0;
    }
    const [writer, sequence] = splitId(id);
    let sequences = this.young.get(writer);
    if (!sequences) {
      sequences = new SequenceSet();
      this.young.set(writer, sequences);
      this.weight += WRITER_WEIGHT;
    }
    sequences.add(sequence);
    this.weight++;
  }
}
