import type { StoreName } from '../../protocol/database.js';
import { isRowRange, type Key, type RowRange, type Storage } from './storage.js';

/** The most that is kept when there is no database. */
export const MAX_MEMORY_BYTES = 10 * 2 ** 20;

type Table = Map<string, [Key, unknown]>;

function isIn({ file, after, through }: RowRange, key: Key): boolean {
  return Array.isArray(key) && key[0] === file && key[1] > after && key[1] <= through;
}

function byRowKey([a]: [Key, unknown], [b]: [Key, unknown]): number {
  return Array.isArray(a) && Array.isArray(b) ? a[0] - b[0] || a[1] - b[1] : 0;
}

/** Stands in for the database. No other tab sees it, so there is nobody to take turns with. */
export function createMemoryStorage(): Storage {
  const tables: Partial<Record<StoreName, Table>> = {};
  const tableOf = (store: StoreName): Table => (tables[store] ??= new Map());
  return {
    mode: 'memory',
    async read<Value>(store: StoreName, range?: RowRange, limit?: number) {
      const found = [...tableOf(store).values()].filter(([key]) => !range || isIn(range, key));
      return found
        .sort(byRowKey)
        .slice(0, limit)
        .map(([, value]) => value as Value);
    },
    async write(changes) {
      for (const change of changes) {
        const table = tableOf(change.store);
        if ('put' in change) table.set(JSON.stringify(change.key), [change.key, change.put]);
        else if (!isRowRange(change.remove)) table.delete(JSON.stringify(change.remove));
        else for (const [id, [key]] of table) if (isIn(change.remove, key)) table.delete(id);
      }
    },
    giveWay() {},
    askForTurn() {},
    pause() {},
    close() {},
  };
}
