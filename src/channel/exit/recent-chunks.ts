import { type Chunk, weightOf } from '../../record/chunk.js';

/** About what fits into a parting request once it is gzipped. */
const MAX_CHARS = 500_000;
/** Each chunk has sources of its own, which count for small ones. */
const CHUNK_WEIGHT_CHARS = 300;

interface Recent {
  log: string;
  batch: number;
  chunk: Chunk;
}

const charsOf = ({ chunk }: Recent): number => weightOf(chunk) + CHUNK_WEIGHT_CHARS;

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
    return this.#recent.filter((recent) => recent.log === log).map(({ chunk }) => chunk);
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
