import { openStore } from '../channel/open-store.js';
import { checkCount } from '../options/check.js';
import type { LogRecord } from '../record/record.js';
import { type Query, select } from './query.js';
import { scanStore, toRecords } from './scan.js';

/**
 * The stored records that match, oldest first, with what this page logged a moment ago. A record
 * that went to several files comes once. A wrong query rejects the first step of the iteration.
 */
export async function* readRecords(query: Query = {}): AsyncGenerator<LogRecord, void, void> {
  const selection = select(query, 'limit');
  checkCount('limit', query.limit);
  let left = query.limit ?? Infinity;
  if (!left) return;
  for await (const entries of scanStore(await openStore(), selection)) {
    for (const record of toRecords(entries, selection)) {
      yield record;
      if (!--left) return;
    }
  }
}
