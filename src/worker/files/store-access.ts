import type { FileInfo, RowSummary, StoreAccess } from '../../protocol/messages.js';
import type { StoredFile } from '../../protocol/schema.js';
import type { Catalog } from '../storage/catalog.js';
import type { Draft } from '../storage/draft.js';
import { applyChoice, eraseAll } from './consent.js';
import type { Retention } from './retention.js';
import { readRows } from './rows.js';

function describe(draft: Draft, file: StoredFile): FileInfo {
  const { id, name, log, size, start, end, records, modified } = file;
  const active = file.state === 'active';
  const retired = file.state === 'retired';
  const unshipped = draft.ships(file) ? file.unshipped : undefined;
  return { id, name, log, active, retired, size, start, end, records, unshipped, modified };
}

function deleteNamed(draft: Draft, name: string): boolean {
  const files = [...draft.files.values()].filter(
    (file) => file.name === name && file.state !== 'retired',
  );
  for (const file of files) draft.removeFile(file);
  return files.length > 0;
}

/** Reading and deleting. `deleted` is called after records have been deleted. */
export function createStoreAccess(
  catalog: Catalog,
  retention: Retention,
  deleted: () => void,
): StoreAccess {
  /** An idle page has no timers, so it is on reading that its records are found to be too old. */
  async function readUnexpired<Result>(look: (draft: Draft) => Result): Promise<Awaited<Result>> {
    await catalog.changeFresh((draft) => retention.expire(draft));
    return await catalog.read(look);
  }

  return {
    files: () =>
      readUnexpired((draft) => [...draft.files.values()].map((file) => describe(draft, file))),
    summaries: () => readUnexpired(({ storage }) => storage.read<RowSummary>('summaries')),
    rows: (file, from, limit) =>
      catalog.read(({ storage }) => readRows(storage, { file, from }, limit)),
    drops: () => catalog.read(({ head }) => ({ ...head.drops })),
    countEverStored: (session) => catalog.read(({ head }) => head.sessionCounts?.get(session) ?? 0),
    deleteFile: (name) => catalog.changeFresh((draft) => deleteNamed(draft, name)).finally(deleted),
    clear: () => catalog.changeFresh(eraseAll).finally(deleted),
    choose: (choice) => catalog.changeFresh((draft) => applyChoice(draft, choice)).finally(deleted),
  };
}
