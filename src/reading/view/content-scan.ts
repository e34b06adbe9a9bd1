import { asText } from '../files/to-record.js';
import { createMatcher, type Matcher, prefilter } from '../query/matcher.js';
import type { Query } from '../query/query.js';
import { searchText } from '../query/search-text.js';
import type { RecordTable } from './record-table.js';

const CHARS_BETWEEN_CLOCK_READINGS = 20_000;

/** The filters that must look inside records: text and MDC. Each record is judged once. */
export class ContentScan {
  /** By record, for as many as have been judged. */
  readonly verdicts: boolean[] = [];
  readonly matcher: Matcher | undefined;
  private readonly mdcPrefilters: ((line: string) => boolean)[];

  /** Throws on a regular expression that cannot be used. */
  constructor(
    private readonly table: RecordTable,
    private readonly query: Pick<Query, 'text' | 'isRegex' | 'mdc'>,
  ) {
    this.matcher = query.text ? createMatcher(query.text, query.isRegex) : undefined;
    this.mdcPrefilters = query.mdc.map(([key, value]) =>
      prefilter(/^[[{]/.test(value) ? key : value),
    );
  }

  /** From 0 to 1. */
  get progress(): number {
    return this.table.lines.length ? this.verdicts.length / this.table.lines.length : 1;
  }

  /** Judges records for about that long. */
  advance(budgetMs: number): void {
    const { verdicts } = this;
    const { lines } = this.table;
    const deadline = performance.now() + budgetMs;
    for (let chars = 0; verdicts.length < lines.length;) {
      const line = lines[verdicts.length]!;
      verdicts.push(this.judge(verdicts.length, line));
      if ((chars += line.length) < CHARS_BETWEEN_CLOCK_READINGS) continue;
      if (performance.now() > deadline) return;
      chars = 0;
    }
  }

  private judge(index: number, line: string): boolean {
    const { matcher, query } = this;
    if (matcher && (matcher.fault?.() || !matcher.mayMatch(line))) return false;
    if (query.mdc.length) {
      if (!this.mdcPrefilters.every((mayMatch) => mayMatch(line))) return false;
    } else if (matcher?.mustMatch?.(line)) return true;

    const record = this.table.record(index);
    const { mdc = {} } = record;
    return (
      query.mdc.every(([key, value]) => Object.hasOwn(mdc, key) && asText(mdc[key]) === value) &&
      (!matcher || matcher.test(searchText(record)))
    );
  }
}
