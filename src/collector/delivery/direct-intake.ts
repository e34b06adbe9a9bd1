import type { Entry } from '../entry.js';
import type { Intake } from './intake.js';
import type { Outlet } from './outlet.js';
import { RecentIds } from './recent-ids.js';
import { DirectSender } from './direct-sender.js';

const DUE_CHECK_MS = 1000;
/** While no page sends, a failing destination is tried this often, so that its health is current. */
const RETRY_MS = 5000;

/** With no disk, records are safe once every destination has them. Until then the page keeps them. */
export function directIntake(
  outlets: readonly Outlet[],
  onWritten: (entries: Entry[]) => void,
): Intake {
  const senders = outlets.map((outlet) => new DirectSender(outlet));
  const recent = new RecentIds();
  const timers: NodeJS.Timeout[] = [];

  function nudgeEvery(ms: number, isNeeded: (outlet: Outlet) => boolean): void {
    const nudge = (): void => {
      for (const sender of senders) if (isNeeded(sender.outlet)) void sender.send([]);
    };
    timers.push(setInterval(nudge, ms).unref());
  }

  const stopTimers = (): void => timers.forEach(clearInterval);

  return {
    async open() {
      nudgeEvery(RETRY_MS, ({ condition }) => !!condition.problem);
      nudgeEvery(
        DUE_CHECK_MS,
        ({ condition, destination }) =>
          !condition.problem && (destination.dueAt?.() ?? Infinity) <= Date.now(),
      );
    },
    async take(entries) {
      const outcomes = await Promise.all(senders.map((sender) => sender.send(entries)));
      if (outcomes.includes(false)) throw new Error('a destination has not taken the records');
      const fresh = recent.unseen(entries);
      for (const { id } of fresh) recent.add(id);
      onWritten(fresh);
      return fresh.length;
    },
    backlog: () => 0,
    unreached: async () => [],
    async drain() {
      stopTimers();
      await Promise.all(outlets.map((outlet) => outlet.send(Infinity)));
    },
    close: async () => stopTimers(),
  };
}
