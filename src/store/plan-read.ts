import type { FileInfo, RowSummary, StoreAccess } from '../protocol/messages.js';
import type { Selection } from './query.js';
import { MAX_ROWS_A_READ, READ_BYTES, type Stretch } from './read-rows.js';

/** A stretch to read, and what is known of those that follow it. */
export interface Step extends Stretch {
  /** Once this step is read, every record from before this time has its place in the order. */
  settled?: number;
}

/** The files at one moment, and their rows. */
export interface Survey {
  files: FileInfo[];
  rows: (RowSummary & { log: string })[];
}

/** Lists the files that pass `wanted`, and their rows, without reading any record. */
export async function survey(store: StoreAccess, wanted?: Selection['file']): Promise<Survey> {
  const files = await store.files();
  const byId = new Map(files.filter(wanted ?? Boolean).map((file) => [file.id, file]));
  const rows = (await store.summaries()).flatMap((row) => {
    const file = byId.get(row.file);
    // Cut to the moment of `files`, so that all logs end with the same batch.
    return file && row.start < file.end
      ? { ...row, end: Math.min(row.end, file.end), log: file.log }
      : [];
  });
  return { files, rows };
}

/** The reads that cover every row with a span that passes `wanted`, and no other row. */
export function planRead(rows: Survey['rows'], wanted: Selection['span']): Step[] {
  const steps: (Required<Step> & { size: number; earliest: number })[] = [];
  const logs = new Set<string>();
  for (const { file, start, end, size, spans, log } of rows) {
    const times = spans.filter(wanted).map(([, first]) => first);
    if (!times.length) continue;
    logs.add(log);
    let step = steps.at(-1);
    const joins = step?.file === file && step.end === start;
    if (!step || !joins || step.size >= READ_BYTES || step.rows >= MAX_ROWS_A_READ) {
      step = { file, start, end, rows: 0, size: 0, earliest: Infinity, settled: -Infinity };
      steps.push(step);
    }
    step.end = end;
    step.rows++;
    step.size += size;
    step.earliest = Math.min(step.earliest, ...times);
  }
  // One log has each writer's records in order, so they can be passed on while it is being read.
  // Across logs, after the clock was set back, only the whole can tell which record came first.
  if (logs.size === 1) {
    steps.reduceRight((later, step) => Math.min((step.settled = later), step.earliest), Infinity);
  }
  return steps;
}
