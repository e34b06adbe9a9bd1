import { MAX_RECORD_CHARS } from '../../files/limits.js';
import { levelValueOf } from '../../levels.js';
import type { ReadRecord } from '../../read-record.js';
import { blankRecord, type LineReader, type Reading, setLevel } from '../reading.js';
import { errorOfTrace, isFrame, throwableStart } from '../throwable.js';
import { guessPatterns } from './guess-pattern.js';
import { LinePattern } from './line-pattern.js';
import { LineSkimmer } from './line-skimmer.js';
import { SESSION_LOG_PATTERN, takeSessionFields, unindent } from './session-log.js';
import { withoutColours } from '../without-colours.js';

const MAX_PATTERNS = 12;
const MAY_BEGIN_RECORD = /^\[?(\d|[A-Z][a-z]{2} |[A-Z]{4,5}[ \]])/;

/** A record whose further lines may still come. */
interface Begun {
  pattern: LinePattern;
  record: ReadRecord;
  chars: number;
}

/** Reads a log that was written with a pattern. A line that begins no record continues the last one. */
export class TextReader implements LineReader {
  private begun: Begun | undefined;
  /** What follows the head of the begun record, or with none, lines that may yet begin a head. */
  private lines: string[] = [];
  private readonly headLines: number;
  private skimmer: LineSkimmer | undefined;
  /** The last record was skimmed, so the lines that continue it are not wanted either. */
  private isSkimming = false;

  /** With `mayGuess`, a line with a date and a level in another pattern adds that pattern. */
  constructor(
    private readonly reading: Reading,
    private readonly patterns: LinePattern[],
    private readonly mayGuess: boolean,
  ) {
    this.headLines = Math.max(1, ...patterns.map(({ headLines }) => headLines));
  }

  describe(): { format: string; pattern?: string } {
    const pattern = this.patterns[0]?.text;
    return { format: pattern ? 'text' : 'plain text', pattern };
  }

  read(coloured: string): void {
    const line = withoutColours(coloured);
    if (this.skimmer?.isUnwanted(line)) {
      this.flush();
      this.isSkimming = true;
      return;
    }
    if (!isFrame(line)) {
      for (const pattern of this.patterns) if (this.begin(pattern, line)) return;
      const guessed = this.guess(line);
      if (guessed && this.begin(guessed, line)) return;
    }
    if (this.isSkimming) return;
    this.lines.push(line);
    if (this.begun) {
      this.begun.chars += line.length + 1;
      if (this.begun.chars > MAX_RECORD_CHARS) this.flush();
    } else if (this.lines.length >= this.headLines) this.reading.addText(this.lines.shift() ?? '');
  }

  flush(): void {
    const { begun, lines, reading } = this;
    this.isSkimming = false;
    if (!lines.length && !begun) return;
    this.begun = undefined;
    this.lines = [];
    if (begun) this.complete(begun, lines);
    else for (const line of lines) reading.addText(line);
  }

  private guess(line: string): LinePattern | undefined {
    if (!this.mayGuess || this.patterns.length >= MAX_PATTERNS) return;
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

  private begin(pattern: LinePattern, line: string): boolean {
    const earlier = pattern.headLines - 1;
    if (earlier && this.lines.length - Number(!!this.begun) < earlier) return false;
    const text = earlier ? [...this.lines.slice(-earlier), line].join('\n') : line;
    const head = text ? pattern.match(text) : undefined;
    if (!head) return false;
    this.lines.length -= earlier;
    this.flush();
    const record = blankRecord();
    pattern.readHead(head, record, this.reading);
    if (this.mayGuess && !pattern.hasLevel) setLevel(record, this.reading.levelIn(line));
    if (!this.wants(record)) this.learnToSkim(pattern, head);
    this.begun = { pattern, record, chars: 0 };
    this.lines = [text.slice(head[0].length)];
    return true;
  }

  private wants({ level, levelValue }: ReadRecord): boolean {
    return this.reading.wants(levelValueOf(level, levelValue));
  }

  private learnToSkim(pattern: LinePattern, head: RegExpExecArray): void {
    if (this.headLines > 1) return;
    this.skimmer ??= new LineSkimmer(pattern);
    if (this.skimmer.pattern === pattern) this.skimmer.learn(head);
  }

  private complete({ pattern, record }: Begun, lines: string[]): void {
    const { reading } = this;
    while (lines.length > 1 && !lines.at(-1)) lines.pop();
    const isSessionLog = pattern.text === SESSION_LOG_PATTERN;
    const whole = lines.length === 1 ? (lines[0] ?? '') : lines.join('\n');
    const body = pattern.readTail(isSessionLog ? unindent(whole) : whole, record, reading);
    if (!this.wants(record)) return;

    record.message = body;
    const bodyLines = lines.length > 1 ? body.split('\n') : undefined;
    const errorAt = bodyLines ? throwableStart(bodyLines) : -1;
    if (bodyLines && errorAt > 0) {
      record.message = bodyLines.slice(0, errorAt).join('\n').replace(/\n$/, '');
      record.error = errorOfTrace(bodyLines.slice(errorAt).join('\n'));
    }
    if (isSessionLog) takeSessionFields(record);
    record.logger ||= record.location?.className ?? '';
    reading.add(record);
  }
}
