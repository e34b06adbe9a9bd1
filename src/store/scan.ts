import type { StoreAccess } from '../protocol/messages.js';
import { type Entry, wireLine } from '../record/chunk.js';
import type { LogRecord } from '../record/record.js';
import { Merger } from './merger.js';
import { nextTask } from './next-task.js';
import { planRead, type Step, survey } from './plan-read.js';
import type { Selection } from './query.js';
import { readRows } from './read-rows.js';

/** As much as a reader can parse and use within a frame or so. */
const BATCH_CHARS = 200_000;

async function* inBatches(entries: Entry[]): AsyncGenerator<Entry[]> {
  for (let start = 0, end = 0; start < entries.length; start = end) {
    for (let chars = 0; end < entries.length && chars < BATCH_CHARS; end++) {
      chars += entries[end]!.text.length;
    }
    // A `for await` loop runs in microtasks, which would never let the page draw.
    if (start) await nextTask();
    yield entries.slice(start, end);
  }
}

/** The steps' entries that pass `wanted`: in order, each once, in batches of a task each. */
export async function* scan(
  store: StoreAccess,
  steps: readonly Step[],
  wanted: Selection['entry'],
): AsyncGenerator<Entry[]> {
  function read(step: Step | undefined): Promise<Entry[][]> {
    const reading = (async () => {
      const rows: Entry[][] = [];
      if (step)
        for await (const entries of readRows(store, step)) rows.push(entries.filter(wanted));
      return rows;
    })();
    // The reader may stop before it gets here.
    reading.catch(() => {});
    return reading;
  }

  const merger = new Merger();
  let reading = read(steps[0]);
  for (const [index, step] of steps.entries()) {
    const rows = await reading;
    // The worker fetches the next step while the page works on this one.
    reading = read(steps[index + 1]);
    for (const entries of rows) for (const entry of entries) merger.add(entry);
    // The memory store answers without a task of its own.
    if (steps.length > 1) await nextTask();
    if (step.settled! > -Infinity) yield* inBatches(merger.takeBefore(step.settled!));
  }
  yield* inBatches(merger.takeBefore(Infinity));
}

/** The same for the whole store. The selection's `text` is left to `toRecords`. */
export async function* scanStore(
  store: StoreAccess,
  selection: Selection,
): AsyncGenerator<Entry[]> {
  const { rows } = await survey(store, selection.file);
  yield* scan(store, planRead(rows, selection.span), selection.entry);
}

/** An entry's record, and its line in the wire format. */
export function parseEntry(entry: Entry): [record: LogRecord, line: string] {
  const line = wireLine(entry);
  try {
    return [JSON.parse(line) as LogRecord, line];
  } catch {
    // A custom layout claimed the wire format and wrote something else, which counts as text.
    return parseEntry({ ...entry, source: { ...entry.source!, wireFormat: false } });
  }
}

/** Parses the entries that have the selection's text. */
export function toRecords(entries: Entry[], { text }: Selection): LogRecord[] {
  const parse = (entry: Entry): LogRecord => parseEntry(entry)[0];
  return text ? entries.filter(text.mayMatch).map(parse).filter(text.matches) : entries.map(parse);
}
