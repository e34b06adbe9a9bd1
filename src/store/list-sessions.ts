import type { StoreAccess } from '../protocol/messages.js';
import { isoTime } from '../record/iso-time.js';
import { planRead, type ListedRow, listRows } from './plan-read.js';
import { scan } from './scan.js';
import { type StoreOptions, withStore } from './store-options.js';

/** What the store holds of one tab's visit. */
export interface SessionSummary {
  /** What `session.id` was in that tab. */
  id: string;
  /** The time of its earliest stored record, in ISO 8601. */
  start: string;
  /** The time of its latest. */
  end: string;
  /** As many as `readRecords({ session: id })` gives. */
  count: number;
}

interface Tally {
  id: string;
  start: number;
  end: number;
  count: number;
  /** The first log that the session was seen in. */
  log: string;
  /** The rows' summaries may have counted a record twice. */
  isDoubtful: boolean;
}

/** Adds up the rows' summaries, without reading any record. */
function tallyRows(rows: ListedRow[]): Tally[] {
  const tallies = new Map<string, Tally>();
  for (const { spans, log, repeats } of rows) {
    for (const [id, start, end, count] of spans) {
      const tally = tallies.get(id) ?? { id, start, end, count: 0, log, isDoubtful: false };
      tally.start = Math.min(tally.start, start);
      tally.end = Math.max(tally.end, end);
      tally.count += count;
      if (repeats || log !== tally.log) tally.isDoubtful = true;
      tallies.set(id, tally);
    }
  }
  return [...tallies.values()];
}

/** Counts the records of some sessions by reading them. */
async function recount(store: StoreAccess, rows: ListedRow[], tallies: Tally[]): Promise<void> {
  const bySession = new Map(tallies.map((tally) => [tally.id, tally]));
  for (const tally of tallies) tally.count = 0;
  const steps = planRead(rows, ([id]) => bySession.has(id));
  for await (const entries of scan(store, steps, () => true)) {
    for (const { source } of entries) {
      const tally = bySession.get(source.session);
      if (tally) tally.count++;
    }
  }
}

/** The sessions that have stored records, oldest first. */
export function listSessions(options?: StoreOptions): Promise<SessionSummary[]> {
  return withStore(options, async (store) => {
    const { rows } = await listRows(store);
    const tallies = tallyRows(rows);
    const doubtful = tallies.filter(({ isDoubtful }) => isDoubtful);
    await recount(store, rows, doubtful);
    return tallies
      .filter(({ count }) => count > 0)
      .sort((a, b) => a.start - b.start)
      .map(({ id, start, end, count }) => ({
        id,
        start: isoTime(start),
        end: isoTime(end),
        count,
      }));
  });
}
