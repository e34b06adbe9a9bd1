import { randomUUID } from 'node:crypto';
import { recordTest } from '../reading/query/conditions.js';
import type { LogRecord } from '../record/record.js';
import { detached, type Entry } from './entry.js';
import { userNamesOf } from '../reading/users.js';
import { Refusal } from './refusal.js';
import {
  fromCursor,
  type Page,
  type PageRequest,
  type Search,
  toCursor,
} from './search/archive.js';

const MAX_CHARS = 16_000_000;
/** Records are held only while someone follows them. */
const IDLE_MS = 60_000;

/** The latest records, in memory, for following a collector that has nowhere to read them back from. */
export class RecentRecords {
  private readonly run = randomUUID();
  /** The lines of each batch, oldest first. `first` is the number of the oldest. */
  private batches: string[] = [];
  private first = 0;
  private chars = 0;
  private askedAt = -Infinity;

  add(entries: readonly Entry[]): void {
    if (!entries.length) return;
    if (performance.now() - this.askedAt > IDLE_MS) {
      this.clear();
      this.first++;
      return;
    }
    const batch = detached(entries.map(({ line }) => line).join('\n'));
    this.batches.push(batch);
    this.chars += batch.length;
    while (this.chars > MAX_CHARS && this.batches.length > 1) {
      this.chars -= this.batches.shift()?.length ?? 0;
      this.first++;
    }
  }

  clear(): void {
    this.first += this.batches.length;
    this.batches = [];
    this.chars = 0;
  }

  /** Like the archive's `recordsAfter`, but in whole batches. Refuses a cursor whose records are gone. */
  after(search: Search, { cursor, limit }: Omit<PageRequest, 'signal'>): Required<Page<string>> {
    if (search.error) throw new Refusal(400, 'error needs a collector with a folder or ClickHouse');
    this.askedAt = performance.now();
    const end = this.first + this.batches.length;
    const { run = this.run, batch = end } = fromCursor(cursor, { run: '', batch: 0 }) ?? {};
    if (run !== this.run || batch < this.first) {
      throw new Refusal(410, 'this collector keeps no records, and some may have been missed');
    }
    const meetsConditions = recordTest(search);
    const matches = (record: LogRecord): boolean =>
      meetsConditions(record) && (!search.user || userNamesOf(record.mdc).includes(search.user));
    const pages: string[][] = [];
    let next = batch;
    for (let count = 0; next < end && count < limit; next++) {
      const lines = this.batches[next - this.first]?.split('\n') ?? [];
      const wanted = lines.filter((line) => matches(JSON.parse(line) as LogRecord));
      pages.push(wanted);
      count += wanted.length;
    }
    return { rows: pages.flat(), next: toCursor({ run, batch: next }) };
  }
}
