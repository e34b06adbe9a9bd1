import type { FileInfo, RowSummary, StoreAccess } from '../protocol/messages.js';
import type { Selection } from './query.js';
import { MAX_ROWS_A_READ, READ_BYTES, type Stretch } from './read-rows.js';

/** A stretch to read, and what is known of those that follow it. */
export interface Step extends Stretch {
  /** Once this step is read, every record from before this time has its place in the order. */
  settled?: number;
}

/** A row's summary, and the log that its file belongs to. */
export interface ListedRow extends RowSummary {
  log: string;
}

/** The files at one moment, and their rows. */
export interface RowList {
  files: FileInfo[];
  rows: ListedRow[];
}

interface GrowingStep extends Step {
  rows: number;
  size: number;
  /** The time of its earliest wanted record. */
  earliest: number;
}

/** Lists the files, and the rows of those that pass `isWanted`, without reading any record. */
export async function listRows(
  store: StoreAccess,
  isWanted: Selection['file'] = () => true,
): Promise<RowList> {
  const files = await store.files();
  const wantedFiles = new Map(files.filter(isWanted).map((file) => [file.id, file]));
  const rows: ListedRow[] = [];
  for (const row of await store.summaries()) {
    const file = wantedFiles.get(row.file);
    if (!file || row.start >= file.end) continue;
    // Cut to the moment of `files`, so that all logs end with the same batch.
    rows.push({ ...row, end: Math.min(row.end, file.end), log: file.log });
  }
  return { files, rows };
}

function canTake(step: GrowingStep, row: ListedRow): boolean {
  const isNext = step.file === row.file && step.end === row.start;
  return isNext && step.size < READ_BYTES && step.rows < MAX_ROWS_A_READ;
}

/** Tells each step the earliest time in the steps after it. */
function settle(steps: GrowingStep[]): void {
  let earliestLater = Infinity;
  for (const step of [...steps].reverse()) {
    step.settled = earliestLater;
    earliestLater = Math.min(earliestLater, step.earliest);
  }
}

/** The reads that cover every row with a span that passes `isWanted`, and no other row. */
export function planRead(rows: ListedRow[], isWanted: Selection['span']): Step[] {
  const steps: GrowingStep[] = [];
  const logs = new Set<string>();
  for (const row of rows) {
    const { file, start, end, size } = row;
    const times = row.spans.filter(isWanted).map(([, firstTime]) => firstTime);
    if (!times.length) continue;
    logs.add(row.log);
    let step = steps.at(-1);
    if (!step || !canTake(step, row)) {
      step = { file, start, end, rows: 0, size: 0, earliest: Infinity };
      steps.push(step);
    }
    step.end = end;
    step.rows++;
    step.size += size;
    step.earliest = Math.min(step.earliest, ...times);
  }
  // One log has each writer's records in order, so they can be passed on while it is being read.
  // Across logs, after the clock was set back, only the whole can tell which record came first.
  if (logs.size === 1) settle(steps);
  return steps;
}
