import type { ErrorGroup } from '../../protocol/collector-api.js';
import type { LogRecord } from '../../record/record.js';
import { type Page, pageOf, type PageRequest, type Search } from './archive.js';
import { type ErrorKind, errorKindOf } from './error-kind.js';
import { versionOf } from './search-test.js';
import { Times, type TrendSteps, trendSteps } from './trend.js';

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
  times: Times;
  sessions: Set<string>;
  versions: Map<string, number>;
  first: number;
  latest: Occurrence<Place>;
}

const iso = (time: number): string => new Date(time).toISOString();

/** What a group shows of its latest record. That may be large, and a page has many. */
export type Example = ErrorKind & Pick<ErrorGroup, 'example'>;

export function exampleOf(record: LogRecord): Example | undefined {
  const { session, id } = record;
  const kind = errorKindOf(record);
  const time = iso(Date.parse(record.time));
  const version = versionOf(record) || undefined;
  return kind && { ...kind, example: { session, id, time, version } };
}

/** The row of a group. Undefined if its latest record has gone meanwhile. */
export function toErrorGroup(
  { id, count, sessions, first, last, versions, counts }: GroupFigures,
  steps: TrendSteps,
  latest: Example | undefined,
): ErrorGroup | undefined {
  if (!latest) return undefined;
  const { example, ...kind } = latest;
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
    example,
  } as ErrorGroup;
}

/** Counts errors into their groups. */
export class ErrorTally<Place> {
  private readonly groups = new Map<string, Group<Place>>();
  private first = Infinity;
  private last = -Infinity;

  add(occurrence: Occurrence<Place>): void {
    const { session, version, time } = occurrence;
    const group = this.groupOf(occurrence);
    group.times.add(time);
    group.sessions.add(session);
    if (time < (group.versions.get(version) ?? Infinity)) group.versions.set(version, time);
    if (time >= group.latest.time) group.latest = occurrence;
    group.first = Math.min(group.first, time);
    this.first = Math.min(this.first, time);
    this.last = Math.max(this.last, time);
  }

  /** The groups, the most frequent first. `fetch` gives the example at each place. */
  async page(
    search: Search,
    request: PageRequest,
    fetch: (places: Place[]) => Promise<ReadonlyMap<Place, Example | undefined>>,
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
      counts: times.countIn(steps),
    }));
    const places = rows.map(({ latest }) => latest.place);
    const found = await fetch(places);
    const examples = places.map((place) => found.get(place));
    return {
      rows: figures.flatMap((group, index) => toErrorGroup(group, steps, examples[index]) ?? []),
      next,
    };
  }

  private groupOf(occurrence: Occurrence<Place>): Group<Place> {
    const id = occurrence.group;
    const group = this.groups.get(id) ?? {
      id,
      times: new Times(),
      sessions: new Set<string>(),
      versions: new Map<string, number>(),
      first: occurrence.time,
      latest: occurrence,
    };
    if (!group.times.length) this.groups.set(id, group);
    return group;
  }
}
