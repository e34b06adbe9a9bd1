import { linesOf } from '../../reading/batch.js';
import { blobFile } from '../../reading/files/blob-file.js';
import { MAX_UNPACKED_BYTES } from '../../reading/files/limits.js';
import type { Logs } from '../../reading/logs.js';
import { openLogs } from '../../reading/open-logs.js';
import type { Source, SourceState } from '../../reading/view/source.js';
import type { PickedFile } from './picked-files.js';
import { breather, pour, TABLE_FULL } from './pour.js';

/** What is known of files from the one that their records were taken out of. */
export type Known = Partial<Pick<SourceState, 'meta' | 'warnings'>> & { isBeside?: boolean };

/** Copies, since the reader goes on adding to its lists. */
function stateOf({ sources, warnings, notes }: Logs, known: Known): Partial<SourceState> {
  const metas = sources.map(({ meta }) => meta).filter(Boolean);
  return {
    // Of several exports, none speaks for all.
    meta: known.meta ?? (metas.length === 1 ? metas[0] : undefined),
    sources: [...sources],
    warnings: [...(known.warnings ?? []), ...warnings],
    notes: [...notes],
  };
}

/** Logs of any kind, merged. */
export function fileSource(files: PickedFile[], known: Known = {}): Source {
  return {
    title: files.length > 1 ? `${files.length} files` : (files[0]?.path ?? ''),
    emptyHint: 'This file holds no records.',
    async read(feed) {
      const logs = await openLogs(
        files.map(({ file, path, isFound }) => blobFile(file, path, { isFound })),
        { settings: feed.settings, limitBytes: MAX_UNPACKED_BYTES },
      );
      // The reader marks records only where it merges several logs itself.
      const mark = known.isBeside ? logs.sources[0]?.name : undefined;
      let progress = 0;
      const breathe = breather(() => feed.update({ ...stateOf(logs, known), progress }));
      for await (const batch of logs.batches) {
        if (feed.signal.aborted) return;
        if (!pour(feed, batch.records, linesOf(batch), mark)) {
          logs.warnings.push(TABLE_FULL);
          break;
        }
        progress = batch.progress;
        await breathe();
      }
      feed.update({ ...stateOf(logs, known), progress: undefined });
    },
  };
}
