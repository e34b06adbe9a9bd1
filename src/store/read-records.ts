import { openStore } from '../channel/open-store.js';
import { checkCount } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { LogRecord } from '../record/record.js';
import { type Query, select } from './query.js';
import { scanStore, toRecords } from './scan.js';
import { spoolFor, type StoreOptions } from './store-options.js';

async function* matchingRecords(
  query: Query & StoreOptions,
): AsyncGenerator<LogRecord, void, void> {
  const selection = select(query, 'limit logspool');
  checkCount('limit', query.limit);
  let left = query.limit ?? Infinity;
  if (!left) return;
  for await (const entries of scanStore(await openStore(spoolFor(query)), selection)) {
    for (const record of toRecords(entries, selection)) {
      yield record;
      left--;
      if (!left) return;
    }
  }
}

/**
 * The stored records that match, oldest first, with what this page logged a moment ago. A record
 * that went to several files comes once. A wrong query rejects the first step of the iteration.
 */
export function readRecords(
  query: Query & StoreOptions = {},
): AsyncGenerator<LogRecord, void, void> {
  const records = matchingRecords(query);
  const { next } = records;
  // A generator goes on in the zone of whoever asks it for more.
  records.next = () => outsideZone(() => next.call(records));
  return records;
}
