import type { UploadRow } from '../../protocol/collector-api.js';
import type { LogRecord } from '../../record/record.js';
import { parseStoredLines } from '../entry.js';
import type { Erased } from './erased-reports.js';
import { buildExport } from './export-session.js';
import { uploadedLines } from './uploaded-lines.js';

/**
 * An upload less what has been erased. That is the zip itself, or a new one of the other records,
 * or nothing if the report was erased or all of its records were.
 */
export async function withoutErased(
  zip: Buffer,
  report: UploadRow,
  erased: Erased | undefined,
): Promise<Buffer | undefined> {
  if (!erased) return zip;
  if (erased.hasReport(report)) return undefined;
  const isKept = (line: string): boolean => !erased.hasRecord(JSON.parse(line) as LogRecord);
  const counts = { kept: 0, erased: 0 };
  for await (const piece of uploadedLines(zip)) {
    for (const { line } of parseStoredLines(piece).entries)
      counts[isKept(line) ? 'kept' : 'erased']++;
  }
  if (!counts.erased) return zip;
  if (!counts.kept) return undefined;

  async function* keptLines(): AsyncGenerator<string[]> {
    for await (const piece of uploadedLines(zip)) {
      yield parseStoredLines(piece)
        .entries.map(({ line }) => line)
        .filter(isKept);
    }
  }
  const { session = '', note, reference } = report;
  const drops = { erased: counts.erased };
  return buildExport(keptLines(), {
    session: { id: session },
    note,
    reference,
    incomplete: true,
    drops,
  });
}
