import { openLog } from '../../reading/files/open-log.js';
import type { Source, SourceState } from '../../reading/view/source.js';
import type { PickedFile } from './picked-files.js';
import { breather, pour, TABLE_FULL } from './pour.js';

/** What is known of files from the one that their records were taken out of. */
export type Known = Partial<Pick<SourceState, 'meta' | 'warnings'>> & { isBeside?: boolean };

/** Logs of any kind, merged. */
export function fileSource(files: PickedFile[], known: Known = {}): Source {
  return {
    title: files.length > 1 ? `${files.length} files` : (files[0]?.path ?? ''),
    emptyHint: 'This file holds no records.',
    async read(feed) {
      let { meta } = known;
      let progress = 0;
      const warnings = [...(known.warnings ?? [])];
      const breathe = breather(() => feed.update({ progress, meta }));
      for (const { file, path } of files) {
        const log = await openLog(file, path);
        if (files.length === 1) meta ??= log.meta;
        for await (const batch of log.batches) {
          if (feed.signal.aborted) return;
          if (!pour(feed, batch.records, batch.lines)) throw new Error(TABLE_FULL);
          progress = batch.progress;
          await breathe();
        }
        warnings.push(...log.warnings);
      }
      feed.update({ progress: undefined, meta, warnings });
    },
  };
}
