import { MAX_RECORD_CHARS } from '../../files/limits.js';
import { levelValueOf } from '../../levels.js';
import type { ReadRecord } from '../../read-record.js';
import { plainText } from '../plain-text.js';
import { type LineReader, type Reading, setLevel } from '../reading.js';
import { errorOfTrace, isFrame, isIndented, isTraceTitle, throwableStart } from '../throwable.js';
import { TimeReader } from '../time-reader.js';
import { findTime } from './find-time.js';
import { guessPatterns } from './guess-pattern.js';
import { LinePattern } from './line-pattern.js';
import { LinePrefilter } from './line-prefilter.js';
import { SESSION_LOG_PATTERN, takeSessionFields, unindent } from './session-log.js';

const MAX_PATTERNS = 12;
const MAY_BEGIN_RECORD = /^\[?(\d|[A-Z][a-z]{2} |[A-Z]{4,5}[ \]])/;

/** How to read lines that fit none of the patterns. */
export interface TextOptions {
  /** A line with a date and a level adds its own pattern, and one with a time set apart takes it. */
  mayGuess: boolean;
  /** Where they have a time, if many do. Only with `anywhere` does one in a sentence count. */
  times?: 'apart' | 'anywhere';
  /** Reads a line that is a record in JSON, and says whether it was one. */
  readJson?(line: string): boolean;
}

/** A record whose further lines may still come. */
interface OpenRecord {
  record: ReadRecord;
  /** Undefined for a line that fits none. Only a stack trace continues such a line. */
  pattern?: LinePattern;
  lineNumber: number;
  chars: number;
  /** So many of its lines were handed over when the writer paused. */
  givenLines: number;
}

/** Reads a text log. A line that begins no record continues the last one. */
export class TextReader implements LineReader {
  private open: OpenRecord | undefined;
  /** What follows the head of the open record, or with none, lines that may yet begin a head. */
  private lines: string[] = [];
  private readonly headLines: number;
  private readonly times: TimeReader;
  private prefilter: LinePrefilter | undefined;
  /** The last record was skipped unparsed, so the lines that continue it are not wanted either. */
  private isSkipping = false;

  constructor(
    private readonly reading: Reading,
    private readonly patterns: LinePattern[],
    private readonly options: TextOptions,
  ) {
    this.headLines = Math.max(1, ...patterns.map(({ headLines }) => headLines));
    this.times = new TimeReader(reading);
  }

  describe(): { format: string; pattern?: string } {
    const pattern = this.patterns[0]?.text;
    return { format: pattern || this.options.times ? 'text' : 'plain text', pattern };
  }

  read(coloured: string): void {
    const line = plainText(coloured);
    if (this.prefilter?.isUnwanted(line)) {
      this.flush(true);
      this.isSkipping = true;
      return;
    }
    if (line.startsWith('{"') && this.options.readJson?.(line)) return this.flush(true);
    if (!isFrame(line)) {
      for (const pattern of this.patterns) if (this.beginByPattern(pattern, line)) return;
      const guessed = this.guess(line);
      if ((guessed && this.beginByPattern(guessed, line)) || this.beginByTime(line)) return;
    }
    if (this.isSkipping) return;
    if (this.open && this.continues(this.open, line)) {
      this.lines.push(line);
      this.open.chars += line.length + 1;
      if (this.open.chars > MAX_RECORD_CHARS) this.flush(true);
    } else if (this.headLines > 1) {
      this.lines.push(line);
      if (this.lines.length >= this.headLines) this.reading.addText(this.lines.shift() ?? '');
    } else if (line.trim()) {
      this.flush(true);
      this.begin(this.reading.textRecord(line), line);
    }
  }

  /** After a pause the record stays open, since its stack trace may be written later. */
  flush(isEnd: boolean): void {
    const { open, lines, reading } = this;
    if (isEnd) this.isSkipping = false;
    if (!lines.length && !open) return;
    if (isEnd || !open) {
      this.open = undefined;
      this.lines = [];
    }
    if (!open) return lines.forEach((line) => reading.addText(line));
    const { givenLines } = open;
    const addition = givenLines ? lines.slice(givenLines).join('\n').trimEnd() : undefined;
    if (addition === '') return;
    const record = isEnd ? open.record : { ...open.record };
    if (addition) record.addition = addition;
    open.givenLines = lines.length;
    this.complete(open, record, isEnd ? lines : [...lines]);
  }

  private continues({ pattern, record }: OpenRecord, line: string): boolean {
    if (pattern || isIndented(line) || !line) return true;
    return !record.unparsed && isTraceTitle(line);
  }

  private begin(record: ReadRecord, body: string, pattern?: LinePattern): void {
    const lineNumber = this.reading.lineNumber - (pattern?.headLines ?? 1) + 1;
    this.open = { record, pattern, lineNumber, chars: 0, givenLines: 0 };
    this.lines = [body];
  }

  private guess(line: string): LinePattern | undefined {
    if (!this.options.mayGuess || this.patterns.length >= MAX_PATTERNS) return;
    if (!MAY_BEGIN_RECORD.test(line)) return;
    const guesses = guessPatterns(line).filter(({ hasDate, hasLevel }) => hasDate && hasLevel);
    // The richest may not fit after all, and the line must not be taken for a part of the last record.
    for (const guess of guesses.sort((one, other) => other.rank - one.rank)) {
      const pattern = new LinePattern(guess.pattern, 'padded');
      if (!pattern.match(line)) continue;
      this.patterns.push(pattern);
      return pattern;
    }
    return undefined;
  }

  private beginByPattern(pattern: LinePattern, line: string): boolean {
    const { reading, options } = this;
    const earlier = pattern.headLines - 1;
    if (earlier && this.lines.length - Number(!!this.open) < earlier) return false;
    const text = earlier ? [...this.lines.slice(-earlier), line].join('\n') : line;
    const head = text ? pattern.match(text) : undefined;
    if (!head) return false;
    const found = options.times && !pattern.hasDate ? this.timeIn(line) : undefined;
    // A pattern would take `E0105` for a level's name.
    if (found?.level) return false;
    this.lines.length -= earlier;
    this.flush(true);
    const record = reading.newRecord();
    pattern.readHead(head, record, reading);
    if (found) record.time = found.time;
    if (options.mayGuess && !pattern.hasLevel) setLevel(record, reading.levelIn(line));
    if (!this.wants(record)) this.learnToSkip(pattern, head);
    this.begin(record, text.slice(head[0].length), pattern);
    return true;
  }

  private beginByTime(line: string): boolean {
    const { reading } = this;
    const mayBegin = this.options.mayGuess && this.headLines === 1 && !isIndented(line);
    const found = mayBegin && this.timeIn(line);
    if (!found) return false;
    this.flush(true);
    const { time, level, rest } = found;
    const record = reading.newRecord();
    record.time = time;
    setLevel(record, level ? reading.levels.read(level) : reading.levelIn(rest));
    this.begin(record, rest);
    return true;
  }

  private timeIn(line: string): { time: string; level?: string; rest: string } | undefined {
    const found = findTime(line);
    if (!found || !(found.isSetApart || this.options.times === 'anywhere') || isTraceTitle(line))
      return;
    const time = this.reading.timeText(this.times.readText(found.text, found.format));
    return time ? { ...found, time } : undefined;
  }

  private wants({ level, levelValue }: ReadRecord): boolean {
    return this.reading.wants(levelValueOf(level, levelValue));
  }

  private learnToSkip(pattern: LinePattern, head: RegExpExecArray): void {
    if (this.headLines > 1) return;
    this.prefilter ??= new LinePrefilter(pattern);
    if (this.prefilter.pattern === pattern) this.prefilter.learn(head);
  }

  private complete({ pattern, lineNumber }: OpenRecord, record: ReadRecord, lines: string[]): void {
    const { reading } = this;
    while (lines.length > 1 && !lines.at(-1)) lines.pop();
    const isSessionLog = pattern?.text === SESSION_LOG_PATTERN;
    const whole = lines.length === 1 ? (lines[0] ?? '') : lines.join('\n');
    const body =
      pattern?.readTail(isSessionLog ? unindent(whole) : whole, record, reading) ?? whole;
    if (pattern && !this.wants(record)) return;

    record.message = body;
    const bodyLines = lines.length > 1 && !record.unparsed ? body.split('\n') : undefined;
    const errorAt = bodyLines ? throwableStart(bodyLines) : -1;
    if (bodyLines && errorAt > 0) {
      record.message = bodyLines.slice(0, errorAt).join('\n').replace(/\n$/, '');
      record.error = errorOfTrace(bodyLines.slice(errorAt).join('\n'));
    }
    if (isSessionLog) takeSessionFields(record);
    record.logger ||= record.location?.className ?? '';
    reading.add(record, undefined, lineNumber);
  }
}
