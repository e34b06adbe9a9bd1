import type { BackEnd, RowStore } from './back-end.js';

/** A row of stored data. A later release that changes its shape raises `format`, and migrates. */
export interface Versioned {
  id: string;
  format: 1;
}

/** A store that refuses the rows of a later release, which it would misread or overwrite. */
export function versionedStore<Row extends Versioned>(
  backEnd: Pick<BackEnd, 'store'>,
  name: string,
): RowStore<Row> {
  const store = backEnd.store<Row>(name);
  return {
    async list() {
      const rows = await store.list();
      const later = rows.find(({ format }) => format !== 1);
      if (later)
        throw new Error(`the ${name} have format ${later.format}, which needs a later logspool`);
      return rows;
    },
    put: (rows) => store.put(rows),
    remove: (ids) => store.remove(ids),
  };
}
