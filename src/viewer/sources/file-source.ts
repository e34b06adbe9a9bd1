import { linesOf } from '../../reading/batch.js';
import { blobFile } from '../../reading/files/blob-file.js';
import { MAX_UNPACKED_BYTES } from '../../reading/files/limits.js';
import { choicesOf } from '../../reading/formats/choices.js';
import { namedPattern } from '../../reading/formats/text/choose-patterns.js';
import type { Logs, SourceSettings } from '../../reading/logs.js';
import { metaOf, openLogs } from '../../reading/open-logs.js';
import type { Source, SourceState } from '../../reading/view/source.js';
import { addRecords, TABLE_FULL, yielder } from './add-records.js';
import type { PickedFile } from './picked-files.js';

/** What report.html knows of the logs that its records came from. */
export type Known = Partial<Pick<SourceState, 'meta' | 'warnings'>>;

/** Copies, since the reader goes on adding to its lists. */
function stateOf(logs: Logs, known: Known): Partial<SourceState> {
  const { sources, warnings, notes } = logs;
  return {
    meta: known.meta ?? metaOf(logs),
    sources: [...sources],
    warnings: [...(known.warnings ?? []), ...warnings],
    notes: [...notes],
  };
}

/** The names of what was picked, in which a folder stands for its files. */
function titleOf(files: PickedFile[]): string {
  return [...new Set(files.map(({ path }) => path.split('/')[0]))].join(', ');
}

/** Throws, in words for the user, at a setting that no log could be read with. */
export function checkSettings(settings: SourceSettings): void {
  choicesOf(settings).patterns.forEach(namedPattern);
}

/** Logs of any kind, merged. */
export function fileSource(files: PickedFile[], known: Known = {}): Source {
  return {
    title: titleOf(files),
    emptyHint: 'What was opened holds no records.',
    async read(feed) {
      const logs = await openLogs(
        files.map(({ file, path, isFound }) => blobFile(file, path, { isFound })),
        { settings: feed.settings, limitBytes: MAX_UNPACKED_BYTES },
      );
      let progress = 0;
      const yieldToPage = yielder(() => feed.update({ ...stateOf(logs, known), progress }));
      for await (const batch of logs.batches) {
        if (feed.signal.aborted) return;
        if (!addRecords(feed, batch.records, linesOf(batch), batch.positions)) {
          logs.warnings.push(TABLE_FULL);
          break;
        }
        progress = batch.progress;
        await yieldToPage();
      }
      feed.update({ ...stateOf(logs, known), progress: undefined });
    },
  };
}
