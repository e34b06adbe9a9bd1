import { basename } from 'node:path';
import type { Erasure } from '../../protocol/collector-api.js';
import type { Entry } from '../entry.js';
import { Journal, type JournalSettings, type Rewrite } from '../journal/journal.js';
import type { Lock } from '../journal/lock.js';
import { listCopies } from '../journal/segment.js';
import { claimFolder, readState, stateWriter } from '../journal/state-folder.js';
import { failure } from '../errors.js';
import { JournalSender } from './journal-sender.js';
import type { Intake } from './intake.js';
import { type Cursor, endOf } from './journal-reader.js';
import type { Outlet } from './outlet.js';

interface FileSettings extends Pick<JournalSettings, 'rules' | 'repeatMemoryBytes'> {
  onNotice(text: string): void;
}

/** A row of `cursors.json`. */
type StoredCursor = [destination: string, place: [segment: number, offset: number]];

/** Records are safe once they are in the folder; each destination follows with a cursor of its own. */
export function fileIntake(
  dir: string,
  { rules, repeatMemoryBytes, onNotice }: FileSettings,
  outlets: readonly Outlet[],
  onWritten: (entries: Entry[]) => void,
): Intake {
  let senders: JournalSender[] = [];
  let lock: Lock | undefined;
  /** The cursor of a destination that is left out for a while is kept for its return. */
  const cursors = new Map<string, Cursor>();
  const writeCursors = stateWriter<StoredCursor[]>(dir, 'cursors');
  const journal = new Journal({
    dir,
    rules,
    repeatMemoryBytes,
    checkLock: () => lock?.check(),
    onWritten(entries) {
      for (const sender of senders) sender.wake();
      onWritten(entries);
    },
    oldestNeeded: () => Math.min(...senders.map(({ cursor }) => cursor.segment)),
    onPruned: ({ path }) =>
      onNotice(`deleted ${basename(path)} to keep ${rules.maxBackups} backups`),
    beforeRewrite: relocate,
  });

  async function saveCursors(): Promise<void> {
    lock?.check();
    for (const { outlet, cursor } of senders) cursors.set(outlet.destination.name, cursor);
    await writeCursors(Array.from(cursors, ([name, at]) => [name, [at.segment, at.offset]]));
  }

  /** Cursors only move back, so a kill before the file is replaced costs repeats, and no record. */
  async function relocate({ segment, newOffset }: Rewrite): Promise<void> {
    const move = (cursor: Cursor): Cursor =>
      cursor.segment === segment ? { segment, offset: newOffset(cursor.offset) } : cursor;
    for (const [name, cursor] of cursors) cursors.set(name, move(cursor));
    for (const sender of senders) sender.relocate(move);
    if (cursors.size) await saveCursors();
  }

  async function follow(): Promise<void> {
    const stored = (await readState<StoredCursor[]>(dir, 'cursors')) ?? [];
    for (const [name, [segment, offset]] of stored) cursors.set(name, { segment, offset });
    const isAnyNew = outlets.some(({ destination }) => !cursors.has(destination.name));
    senders = outlets.map((outlet) => {
      // A new destination starts at the end: nobody wants mail about last month's errors.
      const cursor = cursors.get(outlet.destination.name) ?? endOf(journal);
      return new JournalSender(journal, outlet, cursor, saveCursors);
    });
    if (isAnyNew) await saveCursors();
    for (const sender of senders) sender.start();
  }

  async function unreached(): Promise<Erasure['unreached']> {
    const present = new Set(outlets.map(({ destination }) => destination.name));
    const absent = [...cursors.keys()].filter((name) => !present.has(name));
    const copies = await listCopies(dir);
    return [
      ...absent.map((place) => ({ place, reason: 'it was a destination, and is none now' })),
      ...copies.map((place) => ({ place, reason: 'it was compressed or renamed by someone else' })),
    ];
  }

  return {
    journal,
    unreached,
    async open() {
      try {
        lock = await claimFolder(dir);
        await journal.open();
        await follow();
      } catch (error) {
        throw failure(`can't use the folder ${dir}`, error);
      }
    },
    take: (entries) => journal.append(entries),
    backlog: (outlet) => senders.find((sender) => sender.outlet === outlet)?.backlog ?? 0,
    async drain() {
      await Promise.all(senders.map((sender) => sender.drain()));
    },
    async close() {
      for (const sender of senders) sender.abandon();
      await journal.close();
      await lock?.release();
    },
  };
}
