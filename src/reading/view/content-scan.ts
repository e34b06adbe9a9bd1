import { contentTest, type ContentTest } from '../query/conditions.js';
import { createMatcher, type Matcher } from '../query/matcher.js';
import { searchText } from '../query/search-text.js';
import { recordOf, type RecordTable, type Row } from './record-table.js';
import type { ViewQuery } from './view-query.js';

const CHARS_BETWEEN_CLOCK_READINGS = 20_000;

type ContentQuery = Pick<ViewQuery, 'text' | 'isRegex' | 'mdc' | 'version'>;

/** The filters that must look inside records: text, MDC and release. Each record is judged once. */
export class ContentScan {
  /** By row, for as many as have been judged. */
  readonly verdicts: boolean[] = [];
  readonly matcher: Matcher | undefined;
  private readonly fields: ContentTest | undefined;

  /** Throws on a regular expression that cannot be used. */
  constructor(
    private readonly table: RecordTable,
    { text, isRegex, mdc, version }: ContentQuery,
  ) {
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
    return length ? this.verdicts.length / length : 1;
  }

  /** Judges records for about that long. */
  advance(budgetMs: number): void {
    const { verdicts } = this;
    const { rows } = this.table;
    const deadline = performance.now() + budgetMs;
    let chars = 0;
    for (let row = rows[verdicts.length]; row; row = rows[verdicts.length]) {
      verdicts.push(this.judge(row));
      chars += row.line.length;
      if (chars < CHARS_BETWEEN_CLOCK_READINGS) continue;
      if (performance.now() > deadline) return;
      chars = 0;
    }
  }

  private judge(row: Row): boolean {
    const { matcher, fields } = this;
    if (matcher && (matcher.fault?.() || !matcher.mayMatch(row.line))) return false;
    if (fields && !fields.mayMatch(row.line)) return false;
    if (!fields && matcher?.mustMatch?.(row.line)) return true;
    const record = recordOf(row);
    return (!fields || fields.matches(record)) && (!matcher || matcher.test(searchText(record)));
  }
}
