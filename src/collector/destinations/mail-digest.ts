import type { LogRecord } from '../../record/record.js';
import { shorten } from '../../values/serialise.js';
import { detached } from '../entry.js';

/** Errors that a mail shows in full. The rest are counted. */
const MAX_REPORTS = 20;
const MAX_CONTEXT_LINE_CHARS = 1000;
const MAX_ERROR_CHARS = 20_000;
const MAX_HEADLINE_CHARS = 120;
/** Over all sessions. Those that have been quiet the longest are forgotten. */
const MAX_CONTEXT_CHARS = 16_000_000;
/** What a line weighs beyond its text. */
const LINE_OVERHEAD_CHARS = 100;

const oneLine = (text: string): string =>
  text.slice(0, MAX_HEADLINE_CHARS).replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');
const weight = (lines: string[]): number =>
  lines.reduce((sum, line) => sum + line.length + LINE_OVERHEAD_CHARS, 0);
const fit = (text: string, limit: number): string =>
  detached(shorten(text.replace(/\r?\n$/, ''), limit));

/** The next mail: the errors since the last one, each after the records of its session. */
export class MailDigest {
  /** The errors that wait. */
  count = 0;
  private headline = '';
  private reports: string[] = [];
  /** In order of last use. */
  private readonly contexts = new Map<string, string[]>();
  private contextChars = 0;

  constructor(private readonly contextRecords: number) {}

  addContext({ session }: LogRecord, text: string): void {
    const lines = this.contexts.get(session) ?? [];
    const line = fit(text, MAX_CONTEXT_LINE_CHARS);
    lines.push(line);
    this.contextChars +=
      weight([line]) - weight(lines.splice(0, lines.length - this.contextRecords));
    this.contexts.delete(session);
    if (lines.length) this.contexts.set(session, lines);
    if (this.contextChars <= MAX_CONTEXT_CHARS) return;
    for (const oldest of this.contexts.keys()) {
      this.takeContext(oldest);
      if (this.contextChars <= MAX_CONTEXT_CHARS * 0.9) break;
    }
  }

  addError({ session, level, logger, message }: LogRecord, text: string): void {
    if (this.count++ === 0) this.headline = oneLine(`${level} ${logger}: ${message}`);
    if (this.reports.length === MAX_REPORTS) return;
    const lines = [
      `Session ${oneLine(session)}`,
      '',
      ...this.takeContext(session),
      fit(text, MAX_ERROR_CHARS),
    ];
    this.reports.push(`${lines.join('\n')}\n`);
  }

  compose(): { subject: string; text: string } {
    const { count, reports, headline } = this;
    const unshown = count - reports.length;
    return {
      subject: count > 1 ? `${headline} (and ${count - 1} more)` : headline,
      text: [...reports, ...(unshown ? [`${unshown} more are not shown.\n`] : [])].join('\n\n'),
    };
  }

  /** For once the mail is sent. */
  clear(): void {
    this.count = 0;
    this.reports = [];
  }

  private takeContext(session: string): string[] {
    const lines = this.contexts.get(session) ?? [];
    this.contexts.delete(session);
    this.contextChars -= weight(lines);
    return lines;
  }
}
