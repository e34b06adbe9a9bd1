import type { RecordEntry } from './record-entry.js';

const BITS_PER_WORD = 32;

/** Gives a test that passes each record once, at the cost of a bit a record. */
export function onlyOnce(): (entry: RecordEntry) => boolean {
  const seenByWriter = new Map<string, number[]>();
  return ({ source, sequence }) => {
    const words = seenByWriter.get(source.writer) ?? [];
    const index = Math.floor(sequence / BITS_PER_WORD);
    const bit = 1 << (sequence % BITS_PER_WORD);
    const word = words[index] ?? 0;
    words[index] = word | bit;
    seenByWriter.set(source.writer, words);
    return (word & bit) === 0;
  };
}
