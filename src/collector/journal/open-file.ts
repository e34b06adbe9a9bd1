import type { FileHandle } from 'node:fs/promises';
import type { Entry } from '../entry.js';
import { appendDurably } from './durable.js';
import type { Segment } from './segment.js';

/** The segment that takes records, and its open file. */
export class OpenFile {
  /** A write has failed, and cutting its remains off may have failed too. */
  private mayBeTorn = false;

  constructor(
    readonly segment: Segment,
    private readonly file: FileHandle,
  ) {}

  /** Appends and syncs the entries' lines, which with their endings take `byteCount` bytes. */
  async append(entries: readonly Entry[], byteCount: number): Promise<void> {
    const bytes = Buffer.allocUnsafe(byteCount).fill('\n');
    let offset = 0;
    for (const entry of entries) offset = entry.writeTo(bytes, offset) + 1;
    this.mayBeTorn = true;
    await appendDurably(this.file, this.segment.size, bytes);
    this.mayBeTorn = false;
    this.segment.size += byteCount;
    this.segment.time = Date.now();
  }

  async mend(): Promise<void> {
    if (this.mayBeTorn) await this.file.truncate(this.segment.size);
    this.mayBeTorn = false;
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
