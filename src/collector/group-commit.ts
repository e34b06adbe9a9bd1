/**
 * Runs `commit` for one group of items at a time; what arrives meanwhile forms the next group.
 * So many requests share one sync or one insert, and a lone request waits for nobody.
 */
export function groupCommit<Item>(
  commit: (items: Item[]) => Promise<void>,
): (item: Item) => Promise<void> {
  let previous: Promise<unknown> = Promise.resolve();
  let next: { items: Item[]; done: Promise<void> } | undefined;
  return (item) => {
    if (!next) {
      const items: Item[] = [];
      const done = previous.then(() => {
        next = undefined;
        return commit(items);
      });
      next = { items, done };
      previous = done.catch(() => {});
    }
    next.items.push(item);
    return next.done;
  };
}
