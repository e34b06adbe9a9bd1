import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Runs `commit` for one group of items at a time; what arrives meanwhile forms the next group.
 * So many requests share one sync or one insert, and a lone request waits for nobody.
 * Two commits start at least `spacingMs` apart.
 */
export function groupCommit<Item>(
  commit: (items: Item[]) => Promise<void>,
  spacingMs = 0,
): (item: Item) => Promise<void> {
  let previous: Promise<unknown> = Promise.resolve();
  let next: { items: Item[]; done: Promise<void> } | undefined;
  return (item) => {
    if (!next) {
      const items: Item[] = [];
      let spaced: Promise<void> | undefined;
      const done = previous.then(() => {
        if (spacingMs) spaced = sleep(spacingMs);
        next = undefined;
        return commit(items);
      });
      next = { items, done };
      previous = done.catch(() => {}).then(() => spaced);
    }
    next.items.push(item);
    return next.done;
  };
}
