import type { Batch } from '../protocol/messages.js';
import { sizeOf } from './files/append.js';

const MAX_GROUP_CHARS = 1_000_000;

/** Batches that share a commit. */
export interface Group {
  batches: Batch[];
  chars: number;
  /** The number of its last batch. */
  through: number;
  /** Its turn has come, so no more batches may join it. */
  isClosed: boolean;
}

/**
 * Gives the way to add a batch. Batches that arrive while the store is busy wait in one group.
 * `commit` is called as a group is begun, and closes it when the store is ready for it.
 */
export function createGroupCommit(commit: (group: Group) => void): (batch: Batch) => void {
  let waiting: Group | undefined;
  return (batch) => {
    const canJoin = waiting && !waiting.isClosed && waiting.chars <= MAX_GROUP_CHARS;
    const group = (canJoin && waiting) || { batches: [], chars: 0, through: 0, isClosed: false };
    group.batches.push(batch);
    group.chars += sizeOf(batch);
    group.through = batch.number;
    waiting = group;
    if (!canJoin) commit(group);
  };
}
