import { describe, failure, type OnError } from '../errors.js';
import { type Delivery, RefusedRecordError } from './destination.js';

/** Why records wait: the destination has an error, says no to them, or gives no answer. */
export const PROBLEMS = ['failing', 'refusing', 'stalled'] as const;
export type Problem = (typeof PROBLEMS)[number];

/** A call to a destination that has gone unanswered for long, and may still end well. */
export class StalledError extends Error {}

const MAX_REASON_CHARS = 300;
/** The reason for an outage may change, but the log hears of that no more often than this. */
const REPORT_SPACING_MS = 60_000;
const QUOTED = /(["'`])(.*?)(?:\1|$)/gs;

/**
 * A server's refusal may quote the record. Names of tables and the like stay, unless the record holds
 * them too. The text ends at any other quotation, since a value may hold quotation marks itself.
 */
function withoutQuotations(text: string, refused: readonly Delivery[]): string {
  const isInRecord = (part: string): boolean => refused.some(({ line }) => line.includes(part));
  let shown = '';
  let end = 0;
  for (const { index, 0: whole, 1: mark = '', 2: quoted = '' } of text.matchAll(QUOTED)) {
    shown += text.slice(end, index);
    const asInJson = JSON.stringify(quoted + mark).slice(1, -1);
    if (!/^[\w.]+$/.test(quoted) || isInRecord(asInJson)) return `${shown}…`;
    shown += isInRecord(quoted) ? `${mark}…${mark}` : whole;
    end = index + whole.length;
  }
  return shown + text.slice(end);
}

function problemOf(error: unknown): Problem {
  if (error instanceof StalledError) return 'stalled';
  return error instanceof RefusedRecordError ? 'refusing' : 'failing';
}

/** How a destination fares, for the log, `/health` and the metrics. */
export class Condition {
  problem: Problem | undefined;
  /** What `/health` shows to anyone. */
  reason: string | undefined;
  /** From the destination, about something that costs it no record. */
  warning: string | undefined;
  delivered = 0;
  skipped = 0;
  failures = 0;
  private reported = { text: '', at: -Infinity };

  constructor(
    private readonly name: string,
    private readonly onError: OnError,
  ) {}

  /** Counts a failure, and reports it if it is news. */
  fail(error: unknown, waiting: readonly Delivery[] = []): void {
    const problem = problemOf(error);
    const text = describe(error).slice(0, MAX_REASON_CHARS);
    this.failures++;
    this.reason = problem === 'refusing' ? withoutQuotations(text, waiting) : text;
    const now = performance.now();
    const hasNewReason = text !== this.reported.text && now - this.reported.at > REPORT_SPACING_MS;
    if (problem === this.problem && !hasNewReason) return;
    this.problem = problem;
    this.reported = { text, at: now };
    const state =
      problem === 'refusing'
        ? `refuses records, which wait (${waiting[0]?.record.id} first)`
        : 'is down';
    this.onError(failure(`destination ${this.name} ${state}`, error));
  }

  recover(): void {
    this.problem = undefined;
    this.reason = undefined;
  }

  warn(text: string | undefined): void {
    const isNews = text !== undefined && text !== this.warning;
    if (isNews) this.onError(new Error(`destination ${this.name}: ${text}`));
    this.warning = text;
  }

  skip(id: string, cause: unknown): void {
    this.skipped++;
    // The 1st, 10th, 100th and so on: a client must not be able to flood the collector's own log.
    if (!/^10*$/.test(`${this.skipped}`)) return;
    const what = `destination ${this.name} skipped record ${id} (${this.skipped} so far)`;
    this.onError(failure(what, cause));
  }
}
