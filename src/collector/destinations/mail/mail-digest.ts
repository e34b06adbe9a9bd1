import type { Subject } from '../../../protocol/collector-api.js';
import { type Context, parseSnapshot } from '../../../record/event.js';
import { shorten } from '../../../values/serialise.js';
import type { Delivery } from '../../delivery/destination.js';
import { detached } from '../../entry.js';
import { isAbout } from '../../journal/subject.js';
import { amount } from '../../occurrences.js';
import { oneLine } from '../../one-line.js';
import type { KnownError } from './error-lookup.js';
import type { Mail } from './mailer.js';

/** Errors that a mail shows in full. The rest are counted. */
const MAX_REPORTS = 20;
const MAX_CONTEXT_LINE_CHARS = 1000;
const MAX_ERROR_CHARS = 20_000;
const MAX_HEADLINE_CHARS = 120;
/** Over all sessions. Those that have been quiet the longest are forgotten. */
const MAX_CONTEXT_CHARS = 16_000_000;
/** Of the kinds that were mailed, the oldest are forgotten. */
const MAX_MAILED_KINDS = 10_000;
/** What a line weighs beyond its text. */
const LINE_OVERHEAD_CHARS = 100;

/** A record as a mail shows it, and whose it is. */
interface Line {
  text: string;
  session: string;
  mdcJson: string | undefined;
}

/** An error, after the records of its session that led to it. */
export interface Report {
  id: string;
  headline: string;
  heading: string;
  context: Line[];
  error: Line;
  /** What the errors share that this mail is enough for, and how many more of them came before it went. */
  key: string | undefined;
  repeats: number;
  /** How many other errors came after it, and are only counted. */
  unshown: number;
}

const headerText = (text: string): string => detached(oneLine(text, MAX_HEADLINE_CHARS));

const weightOf = (lines: Line[]): number =>
  lines.reduce(
    (sum, { text, mdcJson = '' }) => sum + text.length + mdcJson.length + LINE_OVERHEAD_CHARS,
    0,
  );

function toLine({ event }: Delivery, text: string, maxChars: number): Line {
  const { session, mdcJson } = event;
  return { text: detached(shorten(text.replace(/\r?\n$/, ''), maxChars)), session, mdcJson };
}

function headingOf({ event }: Delivery): string {
  const { session, app, browser } = event;
  const release = [app?.name, app?.version].filter(Boolean).join(' ');
  return [`Session ${session}`, release, browser ?? ''].filter(Boolean).map(headerText).join(', ');
}

const isLineAbout = (subject: Subject, { session, mdcJson }: Line): boolean =>
  isAbout(subject, { session, mdc: parseSnapshot(mdcJson) as Context | undefined });

export function compose(reports: readonly Report[]): Mail {
  const unshown = reports.reduce((sum, report) => sum + report.unshown, 0);
  const others = reports.length - 1 + unshown;
  const headline = reports[0]?.headline ?? '';
  const parts = reports.map(({ heading, context, error, repeats }) => {
    const again = repeats ? ['', `It has happened ${amount(repeats, 'more time')} since.`] : [];
    return [heading, '', ...context.map(({ text }) => text), error.text, ...again, ''].join('\n');
  });
  if (unshown) parts.push(`${unshown} more are not shown.\n`);
  return {
    subject: others ? `${headline} (and ${others} more)` : headline,
    text: parts.join('\n\n'),
  };
}

/** The errors since the last mail, and each session's latest records. */
export class MailDigest {
  reports: Report[] = [];
  /** In order of last use. */
  private readonly contexts = new Map<string, Line[]>();
  private contextChars = 0;
  /** By key: the report that waits to be mailed, or `true` once it has been. */
  private readonly reported = new Map<string, Report | true>();

  constructor(private readonly contextRecords: number) {}

  addContext(delivery: Delivery, text: string): void {
    const line = toLine(delivery, text, MAX_CONTEXT_LINE_CHARS);
    const lines = this.contexts.get(line.session) ?? [];
    lines.push(line);
    const forgotten = lines.splice(0, lines.length - this.contextRecords);
    this.contextChars += weightOf([line]) - weightOf(forgotten);
    this.contexts.delete(line.session);
    if (lines.length) this.contexts.set(line.session, lines);
    if (this.contextChars <= MAX_CONTEXT_CHARS) return;
    for (const oldest of this.contexts.keys()) {
      this.takeContext(oldest);
      if (this.contextChars <= MAX_CONTEXT_CHARS * 0.9) break;
    }
  }

  /** Counts an error whose kind has a mail already, and says whether it has. */
  countRepeat(key: string | undefined): boolean {
    const earlier = key === undefined ? undefined : this.reported.get(key);
    if (typeof earlier === 'object') earlier.repeats++;
    return earlier !== undefined;
  }

  addError(delivery: Delivery, text: string, { key, link }: KnownError): void {
    const last = this.reports[MAX_REPORTS - 1];
    if (last) {
      last.unshown++;
      return;
    }
    const { id, session, level, logger, message } = delivery.record;
    const report: Report = {
      id,
      headline: headerText(`${level} ${logger}: ${message}`),
      heading: [headingOf(delivery), link].filter(Boolean).join('\n'),
      context: this.takeContext(session),
      error: toLine(delivery, text, MAX_ERROR_CHARS),
      key,
      repeats: 0,
      unshown: 0,
    };
    this.reports.push(report);
    if (key !== undefined) this.reported.set(key, report);
  }

  /** For a report that is done with. Unless it was mailed, the next error of its kind makes a new one. */
  settle({ key }: Report, wasMailed: boolean): void {
    if (key === undefined) return;
    if (wasMailed) this.reported.set(key, true);
    else this.reported.delete(key);
    const [oldest = key] = this.reported.keys();
    if (this.reported.size > MAX_MAILED_KINDS) this.reported.delete(oldest);
  }

  /** Takes a subject's records out of a report, and says whether the error itself is one of them. */
  eraseFrom(report: Report, subject: Subject): boolean {
    report.context = report.context.filter((line) => !isLineAbout(subject, line));
    const isErased = isLineAbout(subject, report.error);
    if (isErased) this.settle(report, false);
    return isErased;
  }

  /** Hands over the errors, and begins the next mail. */
  take(): Report[] {
    return this.reports.splice(0);
  }

  erase(subject: Subject): void {
    this.reports = this.reports.filter((report) => !this.eraseFrom(report, subject));
    for (const session of [...this.contexts.keys()]) {
      const kept = this.takeContext(session).filter((line) => !isLineAbout(subject, line));
      if (kept.length) this.contexts.set(session, kept);
      this.contextChars += weightOf(kept);
    }
  }

  private takeContext(session: string): Line[] {
    const lines = this.contexts.get(session) ?? [];
    this.contexts.delete(session);
    this.contextChars -= weightOf(lines);
    return lines;
  }
}
