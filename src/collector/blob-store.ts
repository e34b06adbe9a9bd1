import { createHash } from 'node:crypto';
import { Refusal } from './refusal.js';

/** Files that are kept whole, such as zips and source maps, each with a row that describes it. */
export interface BlobStore<Row extends { id: string }> {
  /** In no order. */
  list(): Promise<Row[]>;
  read(id: string): Promise<Buffer | undefined>;
  /** Replaces whatever has that id. */
  put(row: Row, content: Buffer): Promise<void>;
  remove(ids: readonly string[]): Promise<void>;
}

/** The database's login may not use this store, so waiting won't help. */
export class StoreDenied extends Refusal {
  constructor(message: string) {
    super(503, message);
  }
}

const ID_CHARS = 20;
const ID = new RegExp(`^[\\da-f]{${ID_CHARS}}$`);

/** An id that is made from content, so that no client chooses a path. */
export const blobId = (content: Buffer | string): string =>
  createHash('sha256').update(content).digest('hex').slice(0, ID_CHARS);

/** Whether `blobId` could have made it. */
export const isBlobId = (id: string): boolean => ID.test(id);
