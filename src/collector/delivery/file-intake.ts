import { basename } from 'node:path';
import type { Entry } from '../entry.js';
import { Journal } from '../journal/journal.js';
import { claimFolder, readState, stateWriter } from '../journal/state-folder.js';
import type { Settings } from '../options.js';
import { failure } from '../trouble.js';
import { type Cursor, Follower } from './follower.js';
import type { Intake } from './intake.js';
import type { Outlet } from './outlet.js';

/** Records are safe once they are in the folder; each destination follows with a cursor of its own. */
export function fileIntake(
  dir: string,
  { rules, repeatMemoryBytes, onNotice }: Settings,
  outlets: readonly Outlet[],
  onWritten: (entries: Entry[]) => void,
): Intake {
  let followers: Follower[] = [];
  let release: (() => Promise<void>) | undefined;
  const journal = new Journal({
    dir,
    rules,
    repeatMemoryBytes,
    onWritten(entries) {
      for (const follower of followers) follower.wake();
      onWritten(entries);
    },
    oldestNeeded: () => Math.min(...followers.map(({ cursor }) => cursor[0])),
    onPruned: ({ path }) =>
      onNotice(`deleted ${basename(path)} to keep ${rules.maxBackups} backups`),
  });

  async function follow(): Promise<void> {
    // The cursor of a destination that is left out for a while is kept for its return.
    const cursors = new Map(await readState<[string, Cursor][]>(dir, 'cursors'));
    const write = stateWriter(dir, 'cursors');
    const save = (): Promise<void> => {
      for (const { outlet, cursor } of followers) cursors.set(outlet.destination.name, cursor);
      return write([...cursors]);
    };
    // A new destination starts at the end: nobody wants mail about last month's errors.
    const active = journal.active?.segment;
    const end: Cursor = active ? [active.number, active.size] : [journal.lastNumber + 1, 0];
    const isNew = outlets.some(({ destination }) => !cursors.has(destination.name));
    followers = outlets.map(
      (outlet) => new Follower(journal, outlet, cursors.get(outlet.destination.name) ?? end, save),
    );
    if (isNew) await save();
    for (const follower of followers) follower.start();
  }

  return {
    journal,
    async open() {
      try {
        release = await claimFolder(dir);
        await journal.open();
        await follow();
      } catch (error) {
        throw failure(`can't use the folder ${dir}`, error);
      }
    },
    take: (entries) => journal.append(entries),
    backlog: (outlet) => followers.find((follower) => follower.outlet === outlet)?.backlog ?? 0,
    async drain() {
      await Promise.all(followers.map((follower) => follower.drain()));
    },
    async close() {
      for (const follower of followers) follower.abandon();
      await journal.close();
      await release?.();
    },
  };
}
