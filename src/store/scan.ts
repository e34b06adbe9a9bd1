import type { StoreAccess } from '../protocol/messages.js';
import type { LogRecord } from '../record/record.js';
import { Merger } from './merger.js';
import { nextTask } from './next-task.js';
import { planRead, type Step, listRows } from './plan-read.js';
import type { Selection } from './query.js';
import { readRows } from './read-rows.js';
import { isRecord, parseEntry, type RecordEntry } from './record-entry.js';

/** As much as a reader can parse and use within a frame or so. */
const BATCH_CHARS = 200_000;

async function* inBatches(entries: RecordEntry[]): AsyncGenerator<RecordEntry[]> {
  let batch: RecordEntry[] = [];
  let chars = 0;
  for (const entry of entries) {
    if (chars >= BATCH_CHARS) {
      yield batch;
      // A `for await` loop runs in microtasks, which would never let the page draw.
      await nextTask();
      batch = [];
      chars = 0;
    }
    batch.push(entry);
    chars += entry.text.length;
  }
  if (batch.length) yield batch;
}

/** The steps' records that pass `isWanted`: in order, each once, in batches of a task each. */
export async function* scan(
  store: StoreAccess,
  steps: readonly Step[],
  isWanted: (entry: RecordEntry) => boolean,
): AsyncGenerator<RecordEntry[]> {
  async function read(step: Step | undefined): Promise<RecordEntry[]> {
    const found: RecordEntry[] = [];
    if (!step) return found;
    for await (const entries of readRows(store, step)) {
      for (const entry of entries) if (isRecord(entry) && isWanted(entry)) found.push(entry);
    }
    return found;
  }

  const merger = new Merger();
  let nextIndex = 0;
  let reading = read(steps[nextIndex]);
  for (const { settled } of steps) {
    const entries = await reading;
    // The worker fetches the next step while the page works on this one.
    nextIndex++;
    reading = read(steps[nextIndex]);
    // The caller may stop before that read is awaited.
    reading.catch(() => {});
    for (const entry of entries) merger.add(entry);
    // The memory store answers without a task of its own.
    if (steps.length > 1) await nextTask();
    if (settled !== undefined) yield* inBatches(merger.takeBefore(settled));
  }
  yield* inBatches(merger.takeBefore(Infinity));
}

/** The same for the whole store. The selection's `text` is left to `toRecords`. */
export async function* scanStore(
  store: StoreAccess,
  selection: Selection,
): AsyncGenerator<RecordEntry[]> {
  const { rows } = await listRows(store, selection.file);
  yield* scan(store, planRead(rows, selection.span), selection.entry);
}

/** Parses the entries that have the selection's text. */
export function toRecords(entries: RecordEntry[], { text }: Selection): LogRecord[] {
  const parse = (entry: RecordEntry): LogRecord => parseEntry(entry).record;
  return text ? entries.filter(text.mayMatch).map(parse).filter(text.matches) : entries.map(parse);
}
