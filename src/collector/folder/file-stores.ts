import type { BackEnd, RowStore } from '../back-end.js';
import { readState, stateWriter } from '../journal/state-folder.js';
import { serial } from '../serial.js';

function fileStore<Row extends { id: string }>(dir: string, name: string): RowStore<Row> {
  const inTurn = serial();
  const write = stateWriter<Row[]>(dir, name);
  let saved: Row[] | undefined;

  async function load(): Promise<Row[]> {
    saved ??= (await readState<Row[]>(dir, name)) ?? [];
    return saved;
  }

  function replace(ids: readonly string[], added: readonly Row[]): Promise<void> {
    return inTurn(async () => {
      const rows = new Map((await load()).map((row) => [row.id, row]));
      for (const id of ids) rows.delete(id);
      for (const row of added) rows.set(row.id, structuredClone(row));
      await write([...rows.values()]);
      saved = [...rows.values()];
    });
  }

  return {
    list: () => inTurn(async () => structuredClone(await load())),
    put: (rows) => replace([], rows),
    remove: (ids) => replace(ids, []),
  };
}

/** Keeps each store in `.logspool/<name>.json`. */
export function fileStores(dir: string): BackEnd['store'] {
  const stores = new Map<string, unknown>();
  return <Row extends { id: string }>(name: string) => {
    if (!stores.has(name)) stores.set(name, fileStore<Row>(dir, name));
    return stores.get(name) as RowStore<Row>;
  };
}
