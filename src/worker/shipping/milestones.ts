import type { StoredFile } from '../../protocol/schema.js';

/** Older ones are forgotten, which only delays the news that their batches are shipped. */
const MAX_MILESTONES = 200;

/** Where a log ended when the page's batches up to `batch` were in it. */
interface Milestone {
  batch: number;
  file: number;
  end: number;
}

function isPassed({ file, end }: Milestone, files: readonly StoredFile[]): boolean {
  return files.every(
    (other) => other.id > file || other.shipped >= (other.id < file ? other.end : end),
  );
}

/**
 * Finds out which of the page's batches the server has, whichever tab has shipped them. The page
 * leaves those out of the request that it makes as it closes.
 */
export class Milestones {
  #ahead: Milestone[] = [];
  #lastBatch = 0;

  /**
   * `files` are the log's, and hold the page's batches up to `batch`. Gives the last batch that the
   * cursors have passed, if that is news.
   */
  update(files: readonly StoredFile[], batch: number): number | undefined {
    if (batch > this.#lastBatch) {
      const { id = 0, end = 0 } = files.at(-1) ?? {};
      this.#ahead = [...this.#ahead.slice(-MAX_MILESTONES), { batch, file: id, end }];
      this.#lastBatch = batch;
    }
    const firstAhead = this.#ahead.findIndex((milestone) => !isPassed(milestone, files));
    const passed = this.#ahead.splice(0, firstAhead < 0 ? Infinity : firstAhead);
    return passed.at(-1)?.batch;
  }
}
