import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { parseLines } from '../entry.js';
import type { Journal } from './journal.js';
import { readLines } from './read-lines.js';
import { type SessionSpan, tablePath } from './segment-index.js';
import type { Segment } from './segment.js';
import { hashKey, SortedTable } from './sorted-table.js';

/** A session as `GET api/sessions` gives it. */
export interface SessionSummary {
  id: string;
  start: string;
  end: string;
  count: number;
}

interface Spans {
  get(id: string, hash: number): SessionSpan | undefined;
  members(): [string, SessionSpan][];
}

function spansOf(journal: Journal, segment: Segment): Spans {
  if (segment !== journal.active?.segment) {
    return new SortedTable(tablePath(journal.settings.dir, segment.number, 'sessions'));
  }
  const { sessions } = journal.index;
  return { get: (id) => sessions.get(id), members: () => [...sessions] };
}

/** The sessions that were last heard from, in that order. */
export async function listSessions(journal: Journal, limit: number): Promise<SessionSummary[]> {
  const found = new Map<string, { hash: number; start: number; end: number; count: number }>();
  for (const segment of journal.segments.toReversed()) {
    const spans = spansOf(journal, segment);
    if (found.size < limit) {
      for (const [id] of spans.members().sort(([, a], [, b]) => b[4] - a[4])) {
        if (found.size === limit) break;
        if (!found.has(id))
          found.set(id, { hash: hashKey(id), start: Infinity, end: -Infinity, count: 0 });
      }
    }
    for (const [id, total] of found) {
      const span = spans.get(id, total.hash);
      if (!span) continue;
      total.start = Math.min(total.start, span[0]);
      total.end = Math.max(total.end, span[1]);
      total.count += span[2];
    }
    await yieldToOthers();
  }
  return Array.from(found, ([id, { start, end, count }]) => ({
    id,
    start: new Date(start).toISOString(),
    end: new Date(end).toISOString(),
    count,
  }));
}

/** The NDJSON of one session, or of all, in the order of arrival. */
export async function* readRecords(
  journal: Journal,
  session?: string,
): AsyncGenerator<Buffer | string> {
  const hash = hashKey(session ?? '');
  for (const segment of [...journal.segments]) {
    if (session === undefined) {
      yield* readLines(segment.path, 0, segment.size);
      continue;
    }
    const [, , , from = 0, to = 0] = spansOf(journal, segment).get(session, hash) ?? [];
    for await (const lines of readLines(segment.path, from, to)) {
      yield parseLines(linesThatMayHold(lines, session))
        .entries.filter((entry) => entry.session === session)
        .map(({ line }) => `${line}\n`)
        .join('');
    }
    await yieldToOthers();
  }
}

/** Spares parsing other sessions' lines, where JSON has one usual way to spell the id. */
function linesThatMayHold(lines: Buffer, session: string): Buffer {
  if (!/^[\w-]+$/.test(session)) return lines;
  const found: Buffer[] = [];
  for (let at = lines.indexOf(session); at >= 0;) {
    const end = lines.indexOf('\n', at) + 1 || lines.length;
    found.push(lines.subarray(lines.lastIndexOf('\n', at) + 1, end));
    at = lines.indexOf(session, end);
  }
  return Buffer.concat(found);
}
