import type { Batch } from '../protocol/messages.js';
import { sizeOf } from './files/append.js';
import type { Catalog } from './storage/catalog.js';
import { MAX_MEMORY_BYTES } from './storage/memory-storage.js';

/** What the memory store has been given while the database may yet open, to be written there too. */
export class LateJournal {
  batches: Batch[] = [];
  private chars = 0;
  private readonly catalog: Catalog;

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  keep(batches: readonly Batch[]): void {
    if (!this.catalog.slot.awaitingDatabase) return;
    for (const batch of batches) {
      this.batches.push(batch);
      this.chars += sizeOf(batch);
    }
    if (this.chars > MAX_MEMORY_BYTES) this.giveUp();
  }

  /** Empties it. A database that has not opened by now is no longer waited for. */
  giveUp(): void {
    this.catalog.slot.awaitingDatabase = false;
    this.batches = [];
    this.chars = 0;
  }
}
