import { asText } from '../json-values.js';
import { contentTest, type ContentTest } from '../query/conditions.js';
import { createMatcher, type Matcher } from '../query/matcher.js';
import { searchText } from '../query/search-text.js';
import type { MergedTable } from './merged-table.js';
import { recordOf, type Row } from './record-table.js';
import type { ViewQuery } from './view-query.js';

const CHARS_BETWEEN_CLOCK_READINGS = 20_000;

type ContentQuery = Pick<ViewQuery, 'text' | 'isRegex' | 'mdc' | 'version'>;

/** The filters that must look inside records: text, MDC and release. Each record is tested once. */
export class ContentScan {
  /** By row, for as many as have been tested. */
  readonly matches: boolean[] = [];
  readonly matcher: Matcher | undefined;
  private readonly fields: ContentTest | undefined;
  private readonly contradictions = new Map<Row, boolean>();

  /** Throws on a regular expression that cannot be used. */
  constructor(
    private readonly table: MergedTable,
    private readonly query: ContentQuery,
  ) {
    const { text, isRegex, mdc, version } = query;
    this.matcher = text ? createMatcher(text, isRegex) : undefined;
    this.fields = contentTest({ mdc, version });
  }

  /** Whether the query has any such filter. */
  static isNeededFor({ text, mdc, version }: ContentQuery): boolean {
    return !!text || mdc.length > 0 || version !== undefined;
  }

  /** From 0 to 1. */
  get progress(): number {
    const { length } = this.table.rows;
    return length ? this.matches.length / length : 1;
  }

  /** Tests records for about that long. */
  advance(budgetMs: number): void {
    const { matches } = this;
    const { rows } = this.table;
    for (const row of this.table.amended.splice(0)) {
      if (row.index < matches.length) matches[row.index] = this.test(row);
    }
    const deadline = performance.now() + budgetMs;
    let chars = 0;
    for (let row = rows[matches.length]; row; row = rows[matches.length]) {
      matches.push(this.test(row));
      chars += row.line.length;
      if (chars < CHARS_BETWEEN_CLOCK_READINGS) continue;
      if (performance.now() > deadline) return;
      chars = 0;
    }
  }

  /** True if the record has another MDC value or release than was asked for. False if it has none. */
  contradicts(row: Row): boolean {
    const { mdc, version } = this.query;
    const mayHaveKey = ([key]: [string, string]): boolean => row.line.includes(JSON.stringify(key));
    if (version === undefined && !mdc.some(mayHaveKey)) return false;
    const known = this.contradictions.get(row);
    if (known !== undefined) return known;
    const record = recordOf(row);
    const result =
      (version !== undefined && (record.app?.version ?? version) !== version) ||
      mdc.some(([key, value]) => asText(record.mdc?.[key] ?? value) !== value);
    this.contradictions.set(row, result);
    return result;
  }

  private test(row: Row): boolean {
    const { matcher, fields } = this;
    if (matcher && !matcher.mayMatch(row.line)) return false;
    if (fields && !fields.mayMatch(row.line)) return false;
    if (!fields && matcher?.mustMatch?.(row.line)) return true;
    const record = recordOf(row);
    return (!fields || fields.matches(record)) && (!matcher || matcher.test(searchText(record)));
  }
}
