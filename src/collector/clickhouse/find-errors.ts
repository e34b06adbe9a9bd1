import type { ErrorGroup } from '../../protocol/collector-api.js';
import {
  type Page,
  type PageRequest,
  rowsBefore,
  type Search,
  toCursor,
} from '../search/archive.js';
import {
  ErrorTally,
  type Example,
  exampleOf,
  type GroupFigures,
  toErrorGroup,
} from '../search/error-tally.js';
import { versionOf } from '../search/search-test.js';
import { type TrendSteps, trendSteps } from '../search/trend.js';
import { literals } from './client.js';
import type { Reading } from './reading.js';
import { dayOf } from './table.js';

/** A group, with a slice for each release and step of the trend in which it occurred. */
interface GroupRow {
  error_group: string;
  total: string;
  sessions: string;
  last: string;
  example: [session: string, id: string];
  slices: [version: string, step: string, count: string, first: string][];
}

function groupsQuery(from: string, { start, stepMs, length }: TrendSteps): string {
  const step = `if(time_ms < ${start}, -1, least(intDiv(time_ms - (${start}), ${stepMs}), ${length}))`;
  // Counting ids leaves out repeats that are not merged yet.
  return `
    SELECT error_group, sum(times) AS total, uniqExactMerge(seen_in) AS sessions, max(latest) AS last,
      argMax(latest_record, latest) AS example, groupArray((version, step, times, earliest)) AS slices
    FROM (
      SELECT error_group, version, toInt32(${step}) AS step, uniqExact(id) AS times,
        uniqExactState(session) AS seen_in, min(time_ms) AS earliest, max(time_ms) AS latest,
        argMax((session, id), time_ms) AS latest_record
      ${from} GROUP BY error_group, version, step
    ) GROUP BY error_group ORDER BY total DESC, error_group`;
}

function toFigures(row: GroupRow, { length }: TrendSteps): GroupFigures {
  const counts = Array<number>(length).fill(0);
  const versions = new Map<string, number>();
  let first = Infinity;
  for (const [version, step, count, earliest] of row.slices) {
    const before = counts[Number(step)];
    if (before !== undefined) counts[Number(step)] = before + Number(count);
    versions.set(version, Math.min(versions.get(version) ?? Infinity, Number(earliest)));
    first = Math.min(first, Number(earliest));
  }
  const totals = {
    count: Number(row.total),
    sessions: Number(row.sessions),
    last: Number(row.last),
  };
  return { id: row.error_group, ...totals, first, versions, counts };
}

/** The latest record of each group, by its id. Each condition is a part of the table's key. */
async function fetchExamples(
  reading: Reading,
  rows: GroupRow[],
): Promise<Map<string, Example | undefined>> {
  const days = [...new Set(rows.map(({ last }) => dayOf(Number(last))))];
  const sessions = literals(rows.map(({ example: [session] }) => session));
  const ids = literals(rows.map(({ example: [, id] }) => id));
  const clauses = `WHERE day IN (${days.join(', ')}) AND session IN ${sessions} AND id IN ${ids}`;
  const examples = new Map<string, Example | undefined>();
  for await (const records of reading.select(clauses)) {
    for (const record of records) examples.set(record.id, exampleOf(record));
  }
  return examples;
}

/** The first release's table has no groups, so its errors are all read and counted here. */
async function tallyErrors(
  reading: Reading,
  search: Search,
  page: PageRequest,
): Promise<Page<ErrorGroup>> {
  const tally = new ErrorTally<Example | undefined>();
  for await (const { record, group } of reading.groupErrors(search)) {
    const time = Date.parse(record.time);
    const place = exampleOf(record);
    tally.add({ group, session: record.session, version: versionOf(record), time, place });
  }
  return tally.page(search, page, async (places) => new Map(places.map((it) => [it, it])));
}

/** A page of the groups of errors, the most frequent first. */
export async function findErrors(
  reading: Reading,
  search: Search,
  page: PageRequest,
): Promise<Page<ErrorGroup>> {
  if (!reading.shape.isCurrent) return tallyErrors(reading, search, page);
  const { limit } = page;
  const skip = rowsBefore(page);
  const from = `FROM ${reading.table} WHERE error_group != '' AND ${await reading.where(search)}`;
  const [span] = await reading.rows<{ first: string; last: string }>(
    `SELECT min(time_ms) AS first, max(time_ms) AS last ${from}`,
  );
  const steps = trendSteps(search, Number(span?.first ?? 0), Number(span?.last ?? 0));
  const found = await reading.rows<GroupRow>(
    `${groupsQuery(from, steps)} LIMIT ${skip}, ${limit + 1}`,
  );
  const groups = found.slice(0, limit);
  if (!groups.length) return { rows: [] };
  const examples = await fetchExamples(reading, groups);
  const toRow = (group: GroupRow): ErrorGroup | undefined => {
    const [, id] = group.example;
    return toErrorGroup(toFigures(group, steps), steps, examples.get(id));
  };
  return {
    rows: groups.flatMap((group) => toRow(group) ?? []),
    next: found.length > limit ? toCursor({ skip: skip + limit }) : undefined,
  };
}
