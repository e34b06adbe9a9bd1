import { openStore } from '../channel/open-store.js';
import type { Spool } from '../loggers/spool.js';
import { now } from '../platform/now.js';
import type { FileInfo, Span, StoreAccess } from '../protocol/messages.js';
import type { LogRecord } from '../record/record.js';
import { planRead, type Step, listRows } from './plan-read.js';
import type { Selection } from './query.js';
import type { RecordEntry } from './record-entry.js';
import { scan, toRecords } from './scan.js';

/** One look at the store: the files as they were, and what to read of them. */
interface Look {
  files: FileInfo[];
  steps: Step[];
  isWanted: Selection['entry'];
}

const BITS_PER_WORD = 32;

/** Gives a test that passes each record once, at the cost of a bit a record. */
function onlyOnce(): (entry: RecordEntry) => boolean {
  const seenByWriter = new Map<string, number[]>();
  return ({ source, sequence }) => {
    const words = seenByWriter.get(source.writer) ?? [];
    const index = Math.floor(sequence / BITS_PER_WORD);
    const bit = 1 << (sequence % BITS_PER_WORD);
    const word = words[index] ?? 0;
    words[index] = word | bit;
    seenByWriter.set(source.writer, words);
    return (word & bit) === 0;
  };
}

/** Narrows to what is logged from now on, some of which is stored before the first look. */
function fromNow(selection: Selection, { writer, sequence }: Spool): Selection {
  const start = now();
  const endsLater = ([, , lastTime]: Span): boolean => lastTime >= start;
  return {
    ...selection,
    span: (span) => endsLater(span) && selection.span(span),
    entry(entry) {
      if (!selection.entry(entry)) return false;
      if (entry.source?.writer === writer) return entry.sequence > sequence;
      return entry.time >= start && entry.time <= now();
    },
  };
}

async function firstLook(store: StoreAccess, selection: Selection): Promise<Look> {
  const { files, rows } = await listRows(store, selection.file);
  return { files, steps: planRead(rows, selection.span), isWanted: selection.entry };
}

/** Files are followed by id, so a rollover between two looks changes nothing. */
async function nextLook(store: StoreAccess, selection: Selection, last: Look): Promise<Look> {
  const ends = new Map(last.files.map(({ id, end }) => [id, end]));
  const files = await store.files();
  const steps: Step[] = [];
  for (const { id, start, end } of files.filter(selection.file)) {
    const readUpTo = ends.get(id) ?? start;
    // A file that has shrunk is another one: the database was deleted, and its ids began again.
    if (readUpTo !== end) steps.push({ file: id, start: readUpTo < end ? readUpTo : start, end });
  }
  return { files, steps, isWanted: selection.entry };
}

/** Remembers how far a store has been read. */
export class TailCursor {
  private readonly isNew = onlyOnce();
  private readonly firstSelection: Selection;
  private opened: { store: StoreAccess; front: unknown } | undefined;
  private last: Look | undefined;

  constructor(
    private readonly spool: Spool,
    private readonly selection: Selection,
    { fromStart }: { fromStart?: boolean },
  ) {
    this.firstSelection = fromStart ? selection : fromNow(selection, spool);
  }

  /** The records that were stored since the last call, in batches. */
  async *newRecords(): AsyncGenerator<LogRecord[]> {
    const store = await this.store();
    const look = this.last
      ? await nextLook(store, this.selection, this.last)
      : await firstLook(store, this.firstSelection);
    for await (const entries of scan(store, look.steps, look.isWanted)) {
      yield toRecords(entries.filter(this.isNew), this.selection);
    }
    this.last = look;
  }

  /**
   * Opening flushes the app's appenders, so it is done again only when the stored appenders have
   * been shut down and reopened. A page with none opens each time, to pick up what closing tabs have left behind.
   */
  private async store(): Promise<StoreAccess> {
    const { front } = this.spool;
    if (!front || !this.opened || this.opened.front !== front) {
      this.opened = { store: await openStore(this.spool), front };
    }
    return this.opened.store;
  }
}
