import type { StoreName } from '../../protocol/database.js';
import { type Change, isRowRange, type Key, type RowRange, type Storage } from './storage.js';

/** The most that is kept when there is no database. */
export const MAX_MEMORY_BYTES = 10 * 2 ** 20;

interface Item {
  key: Key;
  value: unknown;
}

/** By the key as JSON. */
type Table = Map<string, Item>;

function isIn({ file, after, through }: RowRange, key: Key): boolean {
  if (!Array.isArray(key)) return false;
  const [rowFile, rowEnd] = key;
  return rowFile === file && rowEnd > after && rowEnd <= through;
}

function byRowKey({ key: one }: Item, { key: other }: Item): number {
  if (!Array.isArray(one) || !Array.isArray(other)) return 0;
  const [file, end] = one;
  const [otherFile, otherEnd] = other;
  return file - otherFile || end - otherEnd;
}

function apply(table: Table, change: Change): void {
  if ('put' in change) {
    table.set(JSON.stringify(change.key), { key: change.key, value: change.put });
  } else if ('clear' in change) {
    table.clear();
  } else if (isRowRange(change.remove)) {
    for (const [id, { key }] of table) if (isIn(change.remove, key)) table.delete(id);
  } else {
    table.delete(JSON.stringify(change.remove));
  }
}

/** Stands in for the database. No other tab sees it, so there is nobody to take turns with. */
export function createMemoryStorage(): Storage {
  const tables: Partial<Record<StoreName, Table>> = {};

  function tableOf(store: StoreName): Table {
    tables[store] ??= new Map();
    return tables[store];
  }

  return {
    mode: 'memory',
    async read<Value>(store: StoreName, range?: RowRange, limit?: number) {
      const found = [...tableOf(store).values()].filter(({ key }) => !range || isIn(range, key));
      return found
        .sort(byRowKey)
        .slice(0, limit)
        .map(({ value }) => value as Value);
    },
    async write(changes) {
      for (const change of changes) apply(tableOf(change.store), change);
    },
    giveWay() {},
    askForTurn() {},
    pause() {},
    close() {},
  };
}
