import { ReleaseMaps, type StoredMap } from '../reading/stacks/release-maps.js';
import { resolveRecord } from '../reading/stacks/resolve-stack.js';
import type { LogRecord } from '../record/record.js';
import type { Ask } from './remote.js';

/** A collector's source maps, each fetched from it when a stack first needs it. */
function collectorMaps(ask: Ask): ReleaseMaps {
  return new ReleaseMaps({
    list: async () => (await ask('api/maps')).json() as Promise<StoredMap[]>,
    read: async (id) => (await ask(`api/maps?id=${id}`)).text(),
  });
}

/** The same records, with their stacks in terms of the source. */
export async function* withResolvedStacks(
  pages: AsyncIterable<LogRecord[]>,
  ask: Ask,
): AsyncGenerator<LogRecord[]> {
  const maps = collectorMaps(ask);
  for await (const records of pages) {
    const resolved: LogRecord[] = [];
    for (const record of records) resolved.push(resolveRecord(record, await maps.for(record)));
    yield resolved;
  }
}
