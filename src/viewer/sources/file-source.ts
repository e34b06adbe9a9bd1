import { MAX_UNPACKED_BYTES } from '../../reading/files/limits.js';
import { openLog } from '../../reading/files/open-log.js';
import { nextTask } from '../../reading/view/pause.js';
import type { Source, SourceState } from '../../reading/view/source.js';

const WORK_BETWEEN_PAUSES_MS = 25;

/** Exports and NDJSON files, merged. `known` is from a file that the records were taken out of. */
export function fileSource(
  files: File[],
  known: Partial<Pick<SourceState, 'meta' | 'warnings'>> = {},
): Source {
  return {
    title: files.length > 1 ? `${files.length} files` : files[0]!.name,
    emptyHint: 'This file holds no records.',
    async read({ table, signal, update }) {
      let { meta } = known;
      const warnings = [...(known.warnings ?? [])];
      let pausedAt = 0;
      for (const [done, file] of files.entries()) {
        const log = await openLog(file, file.name);
        // One export's note and browser would be taken for those of all.
        if (files.length === 1) meta ??= log.meta;
        for await (const { records, lines, progress } of log.batches) {
          if (signal.aborted) return;
          records.forEach((record, n) => table.addRecord(record, lines[n]!));
          if (table.chars > MAX_UNPACKED_BYTES) {
            throw new Error(
              `Together these files are past the limit of ${MAX_UNPACKED_BYTES / 2 ** 20} MB.`,
            );
          }
          if (performance.now() - pausedAt < WORK_BETWEEN_PAUSES_MS) continue;
          update({ progress: (done + progress) / files.length, meta });
          await nextTask();
          pausedAt = performance.now();
        }
        warnings.push(...log.warnings);
      }
      update({ progress: undefined, meta, warnings });
    },
  };
}
