import { parseStoredLines } from '../entry.js';
import type { Journal } from './journal.js';
import { readLines } from './read-lines.js';

/** A session as `GET api/sessions` gives it. */
export interface SessionSummary {
  id: string;
  start: string;
  end: string;
  count: number;
}

async function* blocksOf(journal: Journal): AsyncGenerator<Buffer> {
  for (const { path, size } of [...journal.segments]) yield* readLines(path, 0, size);
}

/** The sessions that were last heard from, in that order. */
export async function listSessions(journal: Journal, limit: number): Promise<SessionSummary[]> {
  const found = new Map<string, { start: number; end: number; count: number }>();
  for await (const lines of blocksOf(journal)) {
    for (const { session, time } of parseStoredLines(lines).entries) {
      const { start = time, end = time, count = 0 } = found.get(session) ?? {};
      found.delete(session);
      found.set(session, {
        start: Math.min(start, time),
        end: Math.max(end, time),
        count: count + 1,
      });
    }
  }
  const toIso = (time: number): string => new Date(time).toISOString();
  return [...found]
    .reverse()
    .slice(0, limit)
    .map(([id, { start, end, count }]) => ({ id, start: toIso(start), end: toIso(end), count }));
}

/** The NDJSON of one session, or of all, in the order of arrival. */
export async function* readRecords(journal: Journal, session?: string): AsyncGenerator<string> {
  for await (const lines of blocksOf(journal)) {
    const { entries } = parseStoredLines(lines);
    const wanted = entries.filter((entry) => (session ?? entry.session) === entry.session);
    yield wanted.map(({ line }) => `${line}\n`).join('');
  }
}
