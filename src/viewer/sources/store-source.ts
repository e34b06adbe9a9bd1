import { session as pageSession } from '../../loggers/session.js';
import type { Row, StoreAccess } from '../../protocol/messages.js';
import { severityOf } from '../../reading/levels.js';
import { sleep } from '../../reading/view/pause.js';
import type { Origin, RecordTable } from '../../reading/view/record-table.js';
import type { Feed, Source, StoredFile } from '../../reading/view/source.js';
import { entriesOf, wireLine } from '../../record/chunk.js';
import { unpackSource } from '../../record/source.js';

const POLL_MS = 200;
const HIDDEN_POLL_MS = 1000;
/** Opening costs more than asking, but also brings in what closed tabs left behind. */
const POLLS_PER_OPENING = 10;
const ROWS_PER_READ = 32;
/** This many of the newest entries of each log are read first, to fill the screen. */
const FIRST_ENTRIES = 500;
/** The table is read anew once it holds this many records that the store has pruned. */
const MAX_PRUNED_RECORDS = 250_000;

type Part = [file: number, from: number, to: number];

/** Adds a row's entries that lie in the part, with no parsing, and returns the row's end. */
function addRow(table: RecordTable, { start, chunk }: Row, [file, from, to]: Part): number {
  const origins = new Map<unknown, Origin>();
  const sources = chunk.sources.map(unpackSource);
  for (const source of sources) {
    const { writer, session, logger, level, wireFormat } = source;
    origins.set(source, {
      writer: table.writers.idOf(writer),
      session: table.sessions.idOf(session),
      logger: table.loggers.idOf(logger),
      severity: severityOf(level.name, level.value),
      file,
      isText: !wireFormat,
    });
  }
  let number = start;
  for (const entry of entriesOf(chunk, sources)) {
    if (entry.source && number >= from && number < to) {
      table.add(origins.get(entry.source)!, entry.sequence, entry.time, wireLine(entry), number);
    }
    number++;
  }
  return number;
}

async function readPart(store: StoreAccess, feed: Feed, part: Part, onRows: () => void) {
  const [file, , to] = part;
  for (let from = part[1]; from < to && !feed.signal.aborted;) {
    const rows = await store.rows(file, from, ROWS_PER_READ);
    if (!rows.length) return;
    for (const row of rows) from = addRow(feed.table, row, [file, from, to]);
    onRows();
  }
}

const recordsIn = (files: StoredFile[]): number => files.reduce((n, file) => n + file.records, 0);

async function readBacklog(store: StoreAccess, feed: Feed, files: StoredFile[]): Promise<void> {
  const newest: Part[] = [];
  const rest: Part[] = [];
  const wanted = new Map<string, number>();
  for (const { id, log, start, end } of [...files].reverse()) {
    const count = wanted.get(log) ?? FIRST_ENTRIES;
    const split = Math.max(start, end - count);
    wanted.set(log, count - (end - split));
    newest.push([id, split, end]);
    rest.push([id, start, split]);
  }
  const total = recordsIn(files) || 1;
  const report = (): void => feed.update({ files, progress: feed.table.lines.length / total });
  for (const part of newest) await readPart(store, feed, part, () => {});
  report();
  for (const part of rest) await readPart(store, feed, part, report);
}

/**
 * Follows files by id, which a rollover doesn't change. It polls, since a broadcast would evict
 * pages from the back/forward cache.
 */
async function follow(open: () => Promise<StoreAccess>, feed: Feed, known: StoredFile[]) {
  let store: StoreAccess | undefined;
  for (let poll = 0, wasOffline = false; ; poll++) {
    await sleep(document.hidden ? HIDDEN_POLL_MS : POLL_MS);
    if (feed.signal.aborted) return;
    try {
      if (!store || poll % POLLS_PER_OPENING === 0) store = await open();
      const files = await store.files();
      if (!wasOffline && JSON.stringify(files) === JSON.stringify(known)) continue;
      const ends = new Map(known.map(({ id, end }) => [id, end]));
      // Ids start again in a database that was deleted.
      const isAnotherStore =
        files.some(({ id, end }) => end < (ends.get(id) ?? 0)) || (known.length && !files.length);
      if (isAnotherStore || feed.table.lines.length > recordsIn(files) + MAX_PRUNED_RECORDS) {
        return feed.restart();
      }
      for (const { id, start, end } of files) {
        await readPart(store, feed, [id, Math.max(start, ends.get(id) ?? 0), end], () => {});
      }
      feed.update({ files: (known = files), isOffline: (wasOffline = false) });
    } catch {
      feed.update({ isOffline: (wasOffline = true) });
    }
  }
}

/** This origin's store, live. */
export function storeSource(
  open: () => Promise<StoreAccess>,
  download: Source['download'],
): Source {
  return {
    title: 'Stored logs',
    isLive: true,
    emptyHint: 'Records that this site writes with rollingFile() appear here as they are logged.',
    download,
    ownSession: () => pageSession.id,
    async read(feed) {
      const store = await open();
      const files = await store.files();
      await readBacklog(store, feed, files);
      feed.update({ progress: undefined });
      await follow(open, feed, files);
    },
  };
}
