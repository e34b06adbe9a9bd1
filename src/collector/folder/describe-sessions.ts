import type { SessionRow } from '../../protocol/collector-api.js';
import type { Segment } from '../journal/segment.js';
import { briefFields } from '../search/brief-fields.js';
import { type Place, readPlaces } from './places.js';
import type { Files } from './scan.js';
import { NEVER, type SessionPart } from './session-parts.js';

/** A session over all files. */
interface Total {
  id: string;
  start: number;
  end: number;
  count: number;
  errors: number;
  browser?: string;
  /** The latest record that has each. */
  app?: Place & { time: number };
  mdc?: Place & { time: number };
}

const iso = (time: number): string => new Date(time).toISOString();

/** Files are added oldest first. */
function addPart(earlier: Total | undefined, part: SessionPart, segment: Segment): Total {
  const latest = (before: Total['app'], offset: number, time: number): Total['app'] =>
    time !== NEVER && time >= (before?.time ?? NEVER) ? { segment, offset, time } : before;
  const app = latest(earlier?.app, part.appOffset, part.appTime);
  const mdc = latest(earlier?.mdc, part.mdcOffset, part.mdcTime);
  const isOneRecord = app?.segment === mdc?.segment && app?.offset === mdc?.offset;
  return {
    id: part.id,
    start: Math.min(earlier?.start ?? Infinity, part.start),
    end: Math.max(earlier?.end ?? -Infinity, part.end),
    count: (earlier?.count ?? 0) + part.count,
    errors: (earlier?.errors ?? 0) + part.errors,
    browser: part.browser ?? earlier?.browser,
    app,
    mdc: isOneRecord ? app : mdc,
  };
}

/** Last heard from first. */
async function totalsOf(files: Files, ids: readonly string[]): Promise<Total[]> {
  const totals = new Map<string, Total>();
  for (const segment of files.segments) {
    const summary = await files.summaryOf(segment);
    await files.pacer.run(() => {
      const parts = ids.map((id) => summary.parts.find(id)).filter((part) => part !== undefined);
      for (const part of parts.sort((one, other) => one.to - other.to)) {
        const earlier = totals.get(part.id);
        // Taken out first, so that the map stays in the order of the sessions' last records.
        totals.delete(part.id);
        totals.set(part.id, addPart(earlier, part, segment));
      }
    });
  }
  return [...totals.values()].reverse();
}

/** The rows of these sessions, over all files, last heard from first. */
export async function describeSessions(
  files: Files,
  ids: ReadonlySet<string>,
): Promise<SessionRow[]> {
  const totals = ids.size ? await totalsOf(files, [...ids]) : [];
  const places = new Set(totals.flatMap(({ app, mdc }) => [app ?? [], mdc ?? []].flat()));
  const found = await readPlaces([...places], ({ app, mdc }) => ({
    app: briefFields<Record<string, string>>(app),
    mdc: briefFields(mdc),
  }));
  return totals.map(({ id, start, end, count, errors, browser, app, mdc }) => ({
    id,
    start: iso(start),
    end: iso(end),
    count,
    errors,
    app: app && found.get(app)?.app,
    browser,
    mdc: mdc && found.get(mdc)?.mdc,
  }));
}
