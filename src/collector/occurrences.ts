import type { RecordLink } from '../protocol/collector-api.js';
import { ReleaseMaps } from '../reading/stacks/release-maps.js';
import type { Resolver, StackLine } from '../reading/stacks/stack-lines.js';
import type { LogRecord } from '../record/record.js';
import type { BackEnd } from './back-end.js';
import { withinLimits } from './line-limits.js';
import { EVERYTHING, type KindRow, type Search } from './search/archive.js';

/** The steps that led to an error lie near it, so one page holds them. */
const RECORDS_A_PAGE = 1000;
const MAX_PAGES = 20;
/** The errors of one batch share one listing of the maps. */
const MAPS_CACHE_MS = 250;

/** Reads single errors back, with their stacks and the records before them, for people to read. */
export class Occurrences {
  private readonly maps: ReleaseMaps;
  private mapsListedAt = -Infinity;

  constructor(private readonly backEnd: BackEnd) {
    this.maps = new ReleaseMaps(backEnd.maps);
  }

  /** Undefined if no record of the kind matches. */
  async kind(
    search: Search & { error: string },
    signal: AbortSignal,
  ): Promise<KindRow | undefined> {
    return (await this.backEnd.archive.errors(search, { limit: 1, signal })).rows[0];
  }

  /** The record, after those of its session that came before it. None if it is gone. */
  async upTo({ session, id, time }: RecordLink, signal: AbortSignal): Promise<LogRecord[]> {
    // A record from a wrong clock counts at its arrival, so its own time doesn't find it.
    for (const to of [Date.parse(time), undefined]) {
      const records = await this.readBackTo(id, { ...EVERYTHING, session, to }, signal);
      if (records.length) return records;
    }
    return [];
  }

  /** The source maps that fit the record. */
  async mapsFor(record: LogRecord): Promise<Resolver> {
    if (performance.now() - this.mapsListedAt > MAPS_CACHE_MS) {
      await this.maps.refresh();
      this.mapsListedAt = performance.now();
    }
    return this.maps.for(record);
  }

  private async readBackTo(id: string, search: Search, signal: AbortSignal): Promise<LogRecord[]> {
    let cursor: string | undefined;
    for (let pages = 0; pages < MAX_PAGES; pages++) {
      const page = { limit: RECORDS_A_PAGE, cursor, signal };
      const { rows, next } = await this.backEnd.archive.records(search, page, 'newest');
      const records = rows.map((line) => JSON.parse(withinLimits(line)) as LogRecord);
      const index = records.findIndex((record) => record.id === id);
      if (index >= 0) return records.slice(index).reverse();
      if (!next) break;
      cursor = next;
    }
    return [];
  }
}

/** Such as `1 session` or `1,200 sessions`. */
export const amount = (count: number, unit: string): string =>
  `${count.toLocaleString('en-US')} ${unit}${count === 1 ? '' : 's'}`;

/** Such as `12 times in 3 sessions, 2 users`. */
export const describeCounts = ({ count, sessions, users }: KindRow): string =>
  `${amount(count, 'time')} in ${amount(sessions, 'session')}${users ? `, ${amount(users, 'user')}` : ''}`;

/** Such as `total (src/cart.ts:12:5)`, or the frame as the browser wrote it. */
export function describeFrame({ text, name, place }: StackLine): string {
  if (!place) return text.trim().replace(/^at /, '');
  const location = `${place.source}:${place.line}:${place.column}`;
  return name ? `${name} (${location})` : location;
}
