import { rememberLast } from '../../layouts/remember-last.js';
import { INFO, type Level } from '../../record/level.js';
import { levelValueOf } from '../levels.js';
import type { Assumption, Batch, LogFile } from '../logs.js';
import type { ReadRecord } from '../read-record.js';
import type { Choices } from './choices.js';
import { Clock } from './clock.js';
import { LevelReader } from './level-reader.js';

const LEVEL_IN_TEXT = /\b(TRACE|DEBUG|INFO|WARN(?:ING)?|ERROR|SEVERE|FATAL|CRITICAL)\b/;
const LEVEL_WITHIN_CHARS = 100;
const CONTINUATION = /^(\s|Caused by: )/;

/** Reads one format, line by line, into a `Reading`. */
export interface LineReader {
  /** For `SourceInfo`. */
  describe(): { format: string; pattern?: string };
  read(line: string): void;
  /** The file has ended or its writer has paused: gives up the record that might have gone on. */
  flush(isEnd: boolean): void;
}

/** What the reading of a file is given. */
export interface ReadingOptions {
  file: Pick<LogFile, 'name' | 'modified'>;
  choices: Choices;
  /** Records below this rank are not wanted, so they need not be parsed. */
  leastLevel: number;
  assume(assumption: Assumption): void;
}

/** A record with nothing in it yet. An empty time is filled in from its neighbours. */
export function blankRecord(): ReadRecord {
  return { id: '', time: '', level: INFO.name, logger: '', message: '', session: '' };
}

/** Gives a record its level, with the rank where the name doesn't tell it. */
export function setLevel(record: ReadRecord, { name, value }: Level): void {
  record.level = name;
  if (value !== levelValueOf(name)) record.levelValue = value;
}

/** The reading of one file: what the formats share, and the records that they have found. */
export class Reading {
  readonly clock: Clock;
  readonly levels: LevelReader;
  /** Of the line that is being read, from 1. */
  lineNumber = 0;
  /** Lines of a file in the wire format that are no records. */
  readonly damage = { leftOut: { count: 0, firstLine: 0 }, shown: { count: 0, firstLine: 0 } };
  private records: ReadRecord[] = [];
  private lines: Batch['lines'] = [];
  private lastTime = '';
  private lastTextLevel = INFO;
  private readonly secondText = rememberLast((second: number) =>
    new Date(second * 1000).toISOString().slice(0, -'000Z'.length),
  );

  constructor(readonly options: ReadingOptions) {
    this.clock = new Clock(options.choices, options.file, options.assume);
    this.levels = new LevelReader(options.choices, options.assume);
  }

  /** Whether records of that rank are wanted. */
  wants(levelValue: number): boolean {
    return levelValue >= this.options.leastLevel;
  }

  /** A time as the wire format writes it, or nothing for none. */
  timeText(time: number | undefined): string {
    if (time === undefined) return '';
    const second = Math.floor(time / 1000);
    return `${this.secondText(second)}${`${time - second * 1000}`.padStart(3, '0')}Z`;
  }

  /** Takes a record. `line` is its JSON, if the file holds just that. */
  add(record: ReadRecord, line?: string): void {
    if (record.time && !this.lastTime) this.dateAll(record.time);
    record.time ||= this.lastTime;
    this.lastTime = record.time;
    this.records.push(record);
    this.lines.push(line);
  }

  /** For a line with no known place for its level: the first word near its start that names one. */
  levelIn(line: string): Level {
    const [word = ''] = LEVEL_IN_TEXT.exec(line.slice(0, LEVEL_WITHIN_CHARS)) ?? [];
    return this.levels.read(word);
  }

  /** Takes a line that fits nothing. The lines of a stack stay together. */
  addText(line: string): void {
    if (!line.trim()) return;
    const last = this.records.at(-1);
    if (!CONTINUATION.test(line)) this.lastTextLevel = this.levelIn(line);
    else if (last?.unparsed) {
      last.message += `\n${line}`;
      return;
    }
    const record = { ...blankRecord(), message: line, unparsed: true };
    setLevel(record, this.lastTextLevel);
    this.add(record);
  }

  /** Hands over the records that were found since the last call. */
  take(): Pick<Batch, 'records' | 'lines'> {
    const { records, lines } = this;
    if (!this.lastTime && records.length) this.dateAll(this.timeText(this.clock.fromStart(0)));
    this.records = [];
    this.lines = [];
    const { shiftMs } = this.options.choices;
    if (!shiftMs) return { records, lines };
    for (const record of records) record.time = this.timeText(Date.parse(record.time) + shiftMs);
    return { records, lines: [] };
  }

  private dateAll(time: string): void {
    for (const record of this.records) record.time = time;
  }
}
