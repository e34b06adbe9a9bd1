import { setTimeout as sleep } from 'node:timers/promises';
import { serial } from './serial.js';

interface Group<Item> {
  items: Item[];
  done: Promise<void>;
}

/**
 * Runs `commit` for one group of items at a time; what arrives meanwhile forms the next group.
 * So many requests share one sync or one insert, and a lone request waits for nobody.
 * Two commits start at least `spacingMs` apart.
 */
export function groupCommit<Item>(
  commit: (items: Item[]) => Promise<void>,
  spacingMs = 0,
): (item: Item) => Promise<void> {
  const inTurn = serial();
  let spacing: Promise<void> | undefined;
  let gathering: Group<Item> | undefined;

  function beginGroup(): Group<Item> {
    const items: Item[] = [];
    const done = inTurn(async () => {
      await spacing;
      if (spacingMs) spacing = sleep(spacingMs);
      gathering = undefined;
      await commit(items);
    });
    return { items, done };
  }

  return (item) => {
    gathering ??= beginGroup();
    gathering.items.push(item);
    return gathering.done;
  };
}
