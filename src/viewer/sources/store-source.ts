import type { Row, StoreAccess } from '../../protocol/messages.js';
import { sleep } from '../../reading/view/pause.js';
import type { RecordTable } from '../../reading/view/record-table.js';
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

/** A stored file's entries from `from` up to, but without, `to`. */
interface Part {
  file: number;
  from: number;
  to: number;
}

/** The way to an instance's store, and what the viewer may do there. */
export interface StoreParts extends Pick<Source, 'download' | 'ownSession'> {
  open(): Promise<StoreAccess>;
}

/** Adds a row's entries that lie in the part, with no parsing, and returns the row's end. */
function addRow(table: RecordTable, { start, chunk }: Row, { file, from, to }: Part): number {
  const sources = chunk.sources.map(unpackSource);
  const origins = new Map(
    sources.map((source) => {
      const { writer, session, logger, level, wireFormat } = source;
      const fields = { writer, session, logger, level, logName: '', file, isText: !wireFormat };
      return [source, table.originOf(fields)];
    }),
  );
  let entry = start;
  for (const stored of entriesOf(chunk, sources)) {
    const origin = stored.source && origins.get(stored.source);
    if (origin && entry >= from && entry < to) {
      const { sequence, time } = stored;
      table.add({ origin, sequence, time, line: wireLine(stored), position: entry });
    }
    entry++;
  }
  return entry;
}

async function readPart(store: StoreAccess, feed: Feed, part: Part, onRows?: () => void) {
  for (let { from } = part; from < part.to && !feed.signal.aborted;) {
    const rows = await store.rows(part.file, from, ROWS_PER_READ);
    if (!rows.length) return;
    for (const row of rows) from = addRow(feed.table, row, { ...part, from });
    onRows?.();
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
    newest.push({ file: id, from: split, to: end });
    rest.push({ file: id, from: start, to: split });
  }
  const total = recordsIn(files) || 1;
  const report = (): void =>
    feed.update({ files, progress: Math.min(1, feed.table.rows.length / total) });
  for (const part of newest) await readPart(store, feed, part);
  report();
  for (const part of rest) await readPart(store, feed, part, report);
}

/** Reads what the files have gained. Returns false if only reading all anew will do. */
async function catchUp(store: StoreAccess, feed: Feed, known: StoredFile[], files: StoredFile[]) {
  const ends = new Map(known.map(({ id, end }) => [id, end]));
  // Ids start again in a database that was deleted.
  const isAnotherStore =
    files.some(({ id, end }) => end < (ends.get(id) ?? 0)) || (known.length && !files.length);
  const holdsTooMany = feed.table.rows.length > recordsIn(files) + MAX_PRUNED_RECORDS;
  if (isAnotherStore || holdsTooMany) return false;
  for (const { id, start, end } of files) {
    await readPart(store, feed, { file: id, from: Math.max(start, ends.get(id) ?? 0), to: end });
  }
  return true;
}

/**
 * Follows files by id, which a rollover doesn't change. It polls, since a broadcast would evict
 * pages from the back/forward cache.
 */
async function follow(open: StoreParts['open'], feed: Feed, known: StoredFile[]): Promise<void> {
  let store: StoreAccess | undefined;
  let isOffline = false;
  const everStored = new Map<string, number>();
  let countedRows = 0;
  for (let poll = 0; ; poll++) {
    await sleep(document.hidden ? HIDDEN_POLL_MS : POLL_MS);
    if (feed.signal.aborted) return;
    try {
      if (!store || poll % POLLS_PER_OPENING === 0) store = await open();
      // Counted before the files are read, so that later records don't seem to be missing.
      const grown = new Set(feed.table.rows.slice(countedRows).map(({ origin }) => origin.session));
      for (const session of grown) everStored.set(session, await store.countEverStored(session));
      countedRows = feed.table.rows.length;
      const files = await store.files();
      if (!isOffline && !grown.size && JSON.stringify(files) === JSON.stringify(known)) continue;
      if (!(await catchUp(store, feed, known, files))) return feed.restart();
      known = files;
      isOffline = false;
    } catch {
      isOffline = true;
    }
    feed.update({ files: known, everStored: new Map(everStored), isOffline });
  }
}

/** This origin's store, live. */
export function storeSource({ open, download, ownSession }: StoreParts): Source {
  return {
    title: 'Stored logs',
    isLive: true,
    emptyHint: 'Records that this site writes with rollingFile() appear here as they are logged.',
    download,
    ownSession,
    async read(feed) {
      const store = await open();
      const files = await store.files();
      await readBacklog(store, feed, files);
      feed.update({ progress: undefined });
      await follow(open, feed, files);
    },
  };
}
