import { toChunk, weightOfLone } from '../../protocol/hand-over.js';
import type { LoneRecord } from '../../protocol/messages.js';
import { type Chunk, weightOf } from '../../record/chunk.js';

/** About what fits into a parting request once it is gzipped. */
const MAX_CHARS = 500_000;
/** Each chunk has sources of its own, which count for small ones. */
const CHUNK_WEIGHT_CHARS = 300;

interface Recent {
  log: string;
  batch: number;
  /** Most lone records are shipped before they are needed here, so none is made a chunk in advance. */
  content: Chunk | LoneRecord;
}

function charsOf({ content }: Recent): number {
  const chars = 'columns' in content ? weightOf(content) : weightOfLone(content);
  return chars + CHUNK_WEIGHT_CHARS;
}

const chunkOf = ({ content }: Recent): Chunk => ('columns' in content ? content : toChunk(content));

/** The page's own copy of its newest records that are not known to be shipped. */
export class RecentChunks {
  #recent: Recent[] = [];
  #chars = 0;

  add(recent: Recent): void {
    this.#recent.push(recent);
    this.#chars += charsOf(recent);
    // Cut seldom and far, since this is on the path of every record.
    if (this.#chars > 2 * MAX_CHARS) this.keep(() => true);
  }

  of(log: string): Chunk[] {
    this.keep(() => true);
    return this.#recent.filter((recent) => recent.log === log).map(chunkOf);
  }

  /** Keeps the newest of those that pass the test. */
  keep(test: (recent: Recent) => boolean): void {
    const kept: Recent[] = [];
    this.#chars = 0;
    for (const recent of this.#recent.filter(test).reverse()) {
      if (this.#chars > MAX_CHARS) break;
      kept.push(recent);
      this.#chars += charsOf(recent);
    }
    this.#recent = kept.reverse();
  }
}
