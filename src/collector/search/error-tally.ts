import type { ErrorGroup } from '../../protocol/collector-api.js';
import type { LogRecord } from '../../record/record.js';
import { type Page, pageOf, type PageRequest, type Search } from './archive.js';
import { errorKindOf } from './error-kind.js';
import { countInSteps, type TrendSteps, trendSteps } from './trend.js';

/** One record of a group. `place` is whatever the back end needs to fetch it. */
export interface Occurrence<Place> {
  group: string;
  session: string;
  version: string;
  time: number;
  place: Place;
}

/** A group's figures, however they were counted. */
export interface GroupFigures {
  id: string;
  count: number;
  sessions: number;
  first: number;
  last: number;
  /** When each release first had it. */
  versions: ReadonlyMap<string, number>;
  /** For each step of the trend. */
  counts: number[];
}

interface Group<Place> {
  id: string;
  times: number[];
  sessions: Set<string>;
  versions: Map<string, number>;
  first: number;
  latest: Occurrence<Place>;
}

const iso = (time: number): string => new Date(time).toISOString();

/** The row of a group whose latest record is `example`. Undefined if that has gone meanwhile. */
export function toErrorGroup(
  { id, count, sessions, first, last, versions, counts }: GroupFigures,
  steps: TrendSteps,
  example: LogRecord | undefined,
): ErrorGroup | undefined {
  const kind = example && errorKindOf(example);
  if (!kind) return undefined;
  const releases = [...versions].sort(([, one], [, other]) => one - other);
  return {
    id,
    ...kind,
    count,
    sessions,
    first: iso(first),
    last: iso(last),
    versions: releases.map(([version]) => version).filter(Boolean),
    trend: { start: iso(steps.start), stepMs: steps.stepMs, counts },
    example: {
      session: example.session,
      id: example.id,
      time: iso(last),
      version: example.app?.version,
    },
  };
}

/** Counts errors into their groups. */
export class ErrorTally<Place> {
  private readonly groups = new Map<string, Group<Place>>();
  private first = Infinity;
  private last = -Infinity;

  add(occurrence: Occurrence<Place>): void {
    const { session, version, time } = occurrence;
    const group = this.groupOf(occurrence);
    group.times.push(time);
    group.sessions.add(session);
    if (time < (group.versions.get(version) ?? Infinity)) group.versions.set(version, time);
    if (time >= group.latest.time) group.latest = occurrence;
    group.first = Math.min(group.first, time);
    this.first = Math.min(this.first, time);
    this.last = Math.max(this.last, time);
  }

  /** The groups, the most frequent first. `fetch` gives the record at each place. */
  async page(
    search: Search,
    request: PageRequest,
    fetch: (places: Place[]) => Promise<(LogRecord | undefined)[]>,
  ): Promise<Page<ErrorGroup>> {
    const ranked = [...this.groups.values()].sort(
      (one, other) => other.times.length - one.times.length || (one.id < other.id ? -1 : 1),
    );
    const { rows, next } = pageOf(ranked, request);
    if (!rows.length) return { rows: [] };
    const steps = trendSteps(search, this.first, this.last);
    const figures = rows.map(({ id, times, sessions, versions, first, latest }) => ({
      id,
      count: times.length,
      sessions: sessions.size,
      first,
      last: latest.time,
      versions,
      counts: countInSteps(times, steps),
    }));
    const examples = await fetch(rows.map(({ latest }) => latest.place));
    return {
      rows: figures.flatMap((group, index) => toErrorGroup(group, steps, examples[index]) ?? []),
      next,
    };
  }

  private groupOf(occurrence: Occurrence<Place>): Group<Place> {
    const id = occurrence.group;
    const group = this.groups.get(id) ?? {
      id,
      times: [],
      sessions: new Set<string>(),
      versions: new Map<string, number>(),
      first: occurrence.time,
      latest: occurrence,
    };
    if (!group.times.length) this.groups.set(id, group);
    return group;
  }
}
