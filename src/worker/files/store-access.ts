import type { FileInfo, RowSummary, StoreAccess } from '../../protocol/messages.js';
import type { StoredFile } from '../../protocol/schema.js';
import type { Catalog } from '../storage/catalog.js';
import type { Draft } from '../storage/draft.js';
import { readRows } from './rows.js';

function describe(draft: Draft, file: StoredFile): FileInfo {
  const { id, name, log, size, start, end, records, modified } = file;
  const unshipped = draft.ships(file) ? file.unshipped : undefined;
  return {
    id,
    name,
    log,
    active: file.state === 'active',
    size,
    start,
    end,
    records,
    unshipped,
    modified,
  };
}

const listed = (draft: Draft): StoredFile[] =>
  [...draft.files.values()].filter(({ state }) => state !== 'retired');

/** Reading and deleting. `deleted` is called after records have been deleted. */
export function createStoreAccess(catalog: Catalog, deleted: () => void): StoreAccess {
  return {
    files: () => catalog.read((draft) => listed(draft).map((file) => describe(draft, file))),
    summaries: () => catalog.change(({ storage }) => storage.read<RowSummary>('summaries')),
    rows: (file, from, limit) =>
      catalog.change(({ storage }) => readRows(storage, file, from, limit)),
    drops: () => catalog.read(({ head }) => ({ ...head.drops })),
    deleteFile: (name) =>
      catalog
        .read((draft) => {
          const files = listed(draft).filter((file) => file.name === name);
          for (const file of files) draft.removeFile(file);
          return files.length > 0;
        })
        .finally(deleted),
    clear: () =>
      catalog
        .read((draft) => {
          for (const file of draft.files.values()) draft.removeFile(file);
          for (const log of draft.logs.values()) draft.removeLog(log);
          draft.edit(draft.head).drops = {};
        })
        .finally(deleted),
  };
}
