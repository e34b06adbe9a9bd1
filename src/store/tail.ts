import { openStore } from '../channel/open-store.js';
import { defaultSpool } from '../loggers/spool.js';
import { reportTrouble } from '../loggers/trouble.js';
import { checkType, invalid } from '../options/check.js';
import type { FileInfo, Span, StoreAccess } from '../protocol/messages.js';
import type { Entry } from '../record/chunk.js';
import type { LogRecord } from '../record/record.js';
import { planRead, type Step, survey } from './plan-read.js';
import { type RecordFilter, select, type Selection } from './query.js';
import { scan, toRecords } from './scan.js';

/** What `tail` takes. */
export interface TailQuery extends RecordFilter {
  /** Begins with the records that are already stored. */
  fromStart?: boolean;
}

/** Other tabs are polled for, since a BroadcastChannel would cost them the back/forward cache. */
const POLL_INTERVAL_MS = 200;

/** One look at the store: the files as they were, and what to read of them. */
interface Look {
  files: FileInfo[];
  steps: Step[];
  wanted: Selection['entry'];
}

/** Gives a test that passes each record once, at the cost of a bit a record. */
function onlyOnce(): (entry: Entry) => boolean {
  const seen = new Map<string, number[]>();
  return ({ source, sequence }) => {
    const writer = source!.writer;
    const bits = seen.get(writer) ?? seen.set(writer, []).get(writer)!;
    const index = Math.floor(sequence / 32);
    const before = bits[index] ?? 0;
    return (bits[index] = before | (1 << sequence)) !== before;
  };
}

/** Narrows to what is logged from now on, some of which is stored before the first look. */
function fromNow(selection: Selection): Selection {
  const { writer, sequence } = defaultSpool();
  const now = Date.now();
  return {
    ...selection,
    span: (span: Span) => span[2] >= now && selection.span(span),
    entry: (entry) =>
      selection.entry(entry) &&
      (entry.source!.writer === writer
        ? entry.sequence > sequence
        : entry.time >= now && entry.time <= Date.now()),
  };
}

async function firstLook(store: StoreAccess, selection: Selection): Promise<Look> {
  const { files, rows } = await survey(store, selection.file);
  return { files, steps: planRead(rows, selection.span), wanted: selection.entry };
}

/** Files are followed by id, so a rollover between two looks changes nothing. */
async function nextLook(store: StoreAccess, selection: Selection, last: Look): Promise<Look> {
  const ends = new Map(last.files.map(({ id, end }) => [id, end]));
  const files = await store.files();
  const steps = files.filter(selection.file).flatMap(({ id, start, end }) => {
    const read = ends.get(id) ?? start;
    // A file that has shrunk is another one: the database was deleted, and its ids began again.
    return read === end ? [] : { file: id, start: read < end ? read : start, end };
  });
  return { files, steps, wanted: selection.entry };
}

/**
 * Calls `listener` with the matching records that any tab logs from now on, each once.
 * @returns The function that stops it.
 * @throws TypeError for a wrong query.
 */
export function tail(listener: (records: LogRecord[]) => void, query: TailQuery = {}): () => void {
  if (typeof listener !== 'function') invalid("tail's listener", listener, 'a function');
  const selection = select(query, 'fromStart');
  checkType('fromStart', query.fromStart, 'boolean');
  const firstSelection = query.fromStart ? selection : fromNow(selection);
  const isNew = onlyOnce();
  let store: StoreAccess | undefined;
  let channel: unknown;
  let last: Look | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let stopped = false;

  function deliver(records: LogRecord[]): void {
    try {
      if (records.length) listener(records);
    } catch (error) {
      // Not thrown on: a captured error would be logged, tailed and thrown again.
      reportTrouble(defaultSpool(), "tail's listener threw", error);
    }
  }

  async function poll(): Promise<void> {
    try {
      // Opening flushes the app's appenders, so it is done again only when the way in has changed.
      // A page with none opens each time, to pick up what closing tabs have left behind.
      if (!store || !channel || channel !== defaultSpool().channel) {
        channel = defaultSpool().channel;
        store = await openStore();
      }
      const look = await (last
        ? nextLook(store, selection, last)
        : firstLook(store, firstSelection));
      for await (const entries of scan(store, look.steps, look.wanted)) {
        if (stopped) return;
        deliver(toRecords(entries.filter(isNew), selection));
      }
      last = look;
    } catch (error) {
      reportTrouble(defaultSpool(), 'tail could not read the store', error);
    }
    if (!stopped) timer = setTimeout(poll, POLL_INTERVAL_MS);
  }

  // Under server rendering there is nothing to follow, and a timer would keep the process alive.
  if (globalThis.location) void poll();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
