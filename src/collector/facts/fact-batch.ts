import { asText, isObject } from '../../reading/json-values.js';
import { levelValueOf } from '../../reading/levels.js';
import { ERROR } from '../../record/level.js';
import type { StoredRecord } from '../entry.js';
import { type Occurrence, occurrenceOf } from '../kinds/index.js';
import { briefFields } from './brief-fields.js';
import type { Grouping } from './grouping.js';
import {
  COVERAGE,
  type ErrorRow,
  type Facts,
  type Location,
  type PersonRow,
  type SpanRow,
  VITAL_SCALE,
  type VitalRow,
} from './rows.js';
import { routeOf, tagsOf } from './tags.js';
import { compareMoments, type Moment, stamped, type Times } from './time.js';
import { userNamesOf } from '../../reading/users.js';

const MAX_NAME_CHARS = 200;
const MAX_LOGGER_CHARS = 2001;
export const MAX_TAGS = 200;
const VITALS = ['LCP', 'CLS', 'INP', 'FCP', 'TTFB'];
const MAX_VITAL = 1e9;
const LAST_FIELDS = ['app', 'browser', 'mdc'] as const;

/** A sender may have put anything in `app`. */
const nameOf = (value: unknown): string =>
  typeof value === 'string' ? value.slice(0, MAX_NAME_CHARS) : '';

/** A record with its times and its place. */
export interface Located extends Times {
  record: StoredRecord;
  part: number;
  position: number;
}

type Key = Pick<SpanRow, 'session' | 'part' | 'app' | 'environment' | 'version' | 'user'>;

interface Span {
  key: Key;
  row: Omit<SpanRow, keyof Key | `last_${(typeof LAST_FIELDS)[number]}` | 'tags'>;
  last: Partial<Record<(typeof LAST_FIELDS)[number], Moment & { value: unknown }>>;
  tags: Map<string, number>;
  names: string[];
}

function coverageOf({ partial }: StoredRecord): number {
  if (partial === 'report') return COVERAGE.onlyInReport;
  return partial ? COVERAGE.partial : COVERAGE.whole;
}

function toSpanRow({ key, row, last, tags }: Span): SpanRow {
  const { app, browser, mdc } = last;
  return {
    ...key,
    ...row,
    last_app: app ? stamped(app, briefFields(app.value)) : '',
    last_browser: browser ? stamped(browser, nameOf(browser.value)) : '',
    last_mdc: mdc ? stamped(mdc, briefFields(mdc.value)) : '',
    tags: Object.fromEntries(tags),
  };
}

/**
 * A person's part of a session is the spans under any of their names, and those with no user.
 * Records that name no session are no visit, so there only the former count.
 */
function toPersonRows({
  key: { session, part },
  row: { received, last_at },
  names,
}: Span): PersonRow[] {
  return names.flatMap((name) =>
    (session ? ['', ...names] : names).map((user) => ({
      name,
      session,
      user,
      part,
      received,
      last_at,
    })),
  );
}

/** Turns records into their facts. */
export class FactBatch {
  private readonly spans = new Map<string, Span>();
  private readonly latest = new Map<string, Span>();
  private readonly errors: [Located, Span, Occurrence][] = [];
  private readonly vitals: VitalRow[] = [];

  get errorCount(): number {
    return this.errors.length;
  }

  add(located: Located): void {
    const { record, at, time, received, position } = located;
    const span = this.spanOf(located);
    const { row, last, tags } = span;
    const { id } = record;
    const level = levelValueOf(record.level);
    row.received = Math.max(row.received, received);
    row.first_received = Math.min(row.first_received, received);
    row.first_at = Math.min(row.first_at, at);
    row.last_at = Math.max(row.last_at, at);
    row.lowest_level = Math.min(row.lowest_level, level);
    row.highest_level = Math.max(row.highest_level, level);
    row.coverage = Math.max(row.coverage, coverageOf(record));
    row.last_position = position;
    row.ids.push(id);
    if (level >= ERROR.value) row.error_ids.push(id);
    for (const field of LAST_FIELDS) {
      const value = record[field];
      const before = last[field];
      if (!value || (field !== 'browser' && !isObject(value))) continue;
      const moment = { at, time, id, value };
      if (!before || before.at < at || compareMoments(before, moment) < 0) last[field] = moment;
    }
    for (const tag of tagsOf(record)) {
      const first = tags.get(tag);
      if (first === undefined ? tags.size < MAX_TAGS : at < first) tags.set(tag, at);
    }
    const occurrence = occurrenceOf(record);
    if (occurrence) this.addError(located, span, occurrence);
    if (record.logger === 'capture.vitals') this.addVital(located, span);
  }

  async finish(grouping: Grouping): Promise<Facts> {
    const errors: ErrorRow[] = [];
    for (const [{ record, at, time, received, position }, { key }, occurrence] of this.errors) {
      const { signature, failure, reporter, count, noise } = occurrence;
      const kind = await grouping.identify(signature, record);
      const { id, level, logger } = record;
      errors.push({
        ...key,
        id,
        at,
        received,
        position,
        signature,
        failure,
        reporter,
        repeats: count,
        level: levelValueOf(level),
        logger: logger.slice(0, MAX_LOGGER_CHARS),
        kind: kind.id,
        alias: kind.idWithoutMaps,
        noise: Number(!!noise),
        link: stamped({ at, time, id }, [key.session, key.part, position] satisfies Location),
      });
    }
    const spans = [...this.spans.values()];
    const { vitals } = this;
    return { spans: spans.map(toSpanRow), people: spans.flatMap(toPersonRows), errors, vitals };
  }

  /** A session's next record nearly always belongs to the same span, and comparing costs less than a key. */
  private spanOf(located: Located): Span {
    const { record, part } = located;
    const { session, app, mdc } = record;
    const names = userNamesOf(mdc);
    const latest = this.latest.get(session);
    const isSame =
      latest?.key.part === part &&
      latest.key.version === nameOf(app?.version) &&
      latest.key.app === nameOf(app?.name) &&
      latest.key.environment === nameOf(app?.environment) &&
      latest.names.length === names.length &&
      names.every((name, index) => name === latest.names[index]);
    if (isSame) return latest;
    const span = this.findSpan(located, names);
    this.latest.set(session, span);
    return span;
  }

  private findSpan({ record: { session, app }, part, position }: Located, names: string[]): Span {
    const [name, environment, version] = [
      nameOf(app?.name),
      nameOf(app?.environment),
      nameOf(app?.version),
    ];
    const text = JSON.stringify([session, part, name, environment, version, names]);
    const known = this.spans.get(text);
    if (known) return known;
    const span: Span = {
      key: {
        session,
        part,
        app: name,
        environment,
        version,
        user: names[0] ?? '',
      },
      row: {
        received: -Infinity,
        first_received: Infinity,
        first_at: Infinity,
        last_at: -Infinity,
        lowest_level: Infinity,
        highest_level: -Infinity,
        coverage: 0,
        failed: 0,
        crashed: 0,
        ids: [],
        error_ids: [],
        first_position: position,
        last_position: position,
      },
      last: {},
      tags: new Map(),
      names,
    };
    this.spans.set(text, span);
    return span;
  }

  private addError(located: Located, span: Span, occurrence: Occurrence): void {
    this.errors.push([located, span, occurrence]);
    if (occurrence.noise) return;
    span.row.failed = 1;
    if (occurrence.type !== 'error') span.row.crashed = 1;
  }

  /** A session that ships only a part would add its poor values and none of its good ones. */
  private addVital({ record, at, time, received }: Located, { key }: Span): void {
    const { name, value, id = record.id, route } = isObject(record.data) ? record.data : {};
    const isValid = typeof value === 'number' && value >= 0 && value < MAX_VITAL;
    if (!isValid || typeof name !== 'string' || !VITALS.includes(name) || record.partial) return;
    // Within a millisecond, a writer's number tells the later value.
    const sequence = Number(/\d{1,3}$/.exec(record.id)?.[0] ?? 0);
    const { session, part, app, environment, version } = key;
    this.vitals.push({
      session,
      part,
      app,
      environment,
      version,
      name,
      at,
      received,
      id: nameOf(asText(id)),
      route: routeOf(route),
      value: Math.round(value * VITAL_SCALE),
      revision: Math.max(time, 0) * 1000 + sequence,
    });
  }
}
