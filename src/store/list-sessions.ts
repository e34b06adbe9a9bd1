import { openStore } from '../channel/open-store.js';
import { planRead, survey } from './plan-read.js';
import { scan } from './scan.js';

/** What the store holds of one tab's visit. */
export interface SessionSummary {
  id: string;
  /** The time of its earliest stored record, in ISO 8601. */
  start: string;
  /** The time of its latest. */
  end: string;
  /** As many as `readRecords({ session: id })` gives. */
  count: number;
}

interface Tally {
  start: number;
  end: number;
  count: number;
  log: string;
}

/** The sessions that have stored records, oldest first. */
export async function listSessions(): Promise<SessionSummary[]> {
  const store = await openStore();
  const { rows } = await survey(store);
  const tallies = new Map<string, Tally>();
  /** The sessions whose summaries may count a record twice. */
  const doubtful = new Set<string>();
  for (const { spans, log, repeats } of rows) {
    for (const [id, start, end, count] of spans) {
      const tally = tallies.get(id) ?? { start, end, count: 0, log };
      tally.start = Math.min(tally.start, start);
      tally.end = Math.max(tally.end, end);
      tally.count += count;
      tallies.set(id, tally);
      if (repeats || log !== tally.log) doubtful.add(id);
    }
  }

  for (const id of doubtful) tallies.get(id)!.count = 0;
  const steps = planRead(rows, ([id]) => doubtful.has(id));
  for await (const batch of scan(
    store,
    steps,
    ({ source }) => !!source && doubtful.has(source.session),
  )) {
    for (const { source } of batch) tallies.get(source!.session)!.count++;
  }

  return [...tallies]
    .filter(([, { count }]) => count)
    .sort(([, a], [, b]) => a.start - b.start)
    .map(([id, { start, end, count }]) => ({
      id,
      start: new Date(start).toISOString(),
      end: new Date(end).toISOString(),
      count,
    }));
}
