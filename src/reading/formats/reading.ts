import { rememberLast } from '../../layouts/remember-last.js';
import { INFO, type Level } from '../../record/level.js';
import { type Fields, isObject } from '../json-values.js';
import { levelValueOf } from '../levels.js';
import type { Assumption, Batch, LogFile, SourceInfo } from '../logs.js';
import type { ReadRecord } from '../read-record.js';
import type { Choices } from './choices.js';
import { Clock } from './clock.js';
import { LevelReader } from './level-reader.js';
import { isIndented } from './throwable.js';

const LEVEL_IN_TEXT = /\b(TRACE|DEBUG|INFO|WARN(?:ING)?|ERROR|SEVERE|FATAL|CRITICAL)\b/;
/** In lower case a word is a level only as a label: `[core:error]`, `error: …`, `Fatal error: …`. */
const LEVEL_AS_LABEL =
  /(?:\[\w*[:.]?(?=\w+\])|(?:^|[:\]] )(?=\w+: )|\b(?=fatal error: ))(debug|info|notice|warn(?:ing)?|error|crit|alert|emerg|fatal)\b/i;
const LEVEL_WITHIN_CHARS = 100;

/** What `SourceInfo` says of a format. */
export type Description = Pick<SourceInfo, 'format' | 'pattern'>;

/** Reads one format, line by line, into a `Reading`. */
export interface LineReader {
  describe(): Description;
  read(line: string): void;
  /** The file has ended or its writer has paused: hands over the record that might have gone on. */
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

/** Gives a record its data, and keeps what its envelope has added. */
export function addData(record: ReadRecord, data: unknown): void {
  const own = isObject(data) ? data : { data };
  record.data = isObject(record.data) ? { ...record.data, ...own } : data;
}

function insert<Item>(list: Item[], at: number, item: Item): void {
  if (at === list.length) list.push(item);
  else list.splice(at, 0, item);
}

/** The reading of one file: what the formats share, and the records that they have found. */
export class Reading {
  readonly clock: Clock;
  readonly levels: LevelReader;
  /** Of the line that is being read, from 1. */
  lineNumber = 0;
  /** Lines of a file in the wire format that are no records. */
  readonly damage = { leftOut: { count: 0, firstLine: 0 }, shown: { count: 0, firstLine: 0 } };
  private readonly records: ReadRecord[] = [];
  private readonly lines: Batch['lines'] = [];
  private readonly positions: number[] = [];
  /** What a container's runtime adds to the data of the lines that it wraps. */
  private envelopeData: Fields | undefined;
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

  /** Says what a container's runtime has noted about the line that is read next. */
  setEnvelope(time: string | undefined, data: Fields | undefined): void {
    this.clock.envelopeTime = time;
    this.envelopeData = data;
  }

  /** A record with only what the envelope of its line tells. */
  newRecord(): ReadRecord {
    const record = blankRecord();
    record.time = this.timeText(this.clock.receivedAt());
    if (this.envelopeData) record.data = this.envelopeData;
    return record;
  }

  /** Takes a record that begins in that line. `json` is its JSON, if the file holds just that. */
  add(record: ReadRecord, json?: string, lineNumber = this.lineNumber): void {
    // Containers write side by side, so a record may be complete before one that began earlier.
    let at = this.positions.length;
    while (at && (this.positions[at - 1] ?? 0) > lineNumber) at--;
    if (record.time && !this.lastTime) this.dateAll(record.time);
    record.time ||= this.records[Math.max(at - 1, 0)]?.time ?? this.lastTime;
    this.lastTime = record.time;
    insert(this.records, at, record);
    insert(this.lines, at, json);
    insert(this.positions, at, lineNumber);
  }

  /** For a line with no known place for its level: the first word near its start that names one. */
  levelIn(line: string): Level {
    const start = line.slice(0, LEVEL_WITHIN_CHARS);
    const [, word = ''] = LEVEL_IN_TEXT.exec(start) ?? LEVEL_AS_LABEL.exec(start) ?? [];
    return this.levels.read(word);
  }

  /** The record of a line that fits nothing. */
  textRecord(line: string): ReadRecord {
    const record = this.newRecord();
    record.message = line;
    if (!record.time) record.unparsed = true;
    if (!isIndented(line)) this.lastTextLevel = this.levelIn(line);
    setLevel(record, this.lastTextLevel);
    return record;
  }

  /** Takes a line that fits nothing. The lines of a stack stay together. */
  addText(line: string): void {
    if (!line.trim()) return;
    const last = this.records.at(-1);
    if (last?.unparsed && isIndented(line)) last.message += `\n${line}`;
    else this.add(this.textRecord(line));
  }

  /** Hands over the records found so far, with their line numbers, but for those of the last lines. */
  take(lagLines = 0): Pick<Batch, 'records' | 'lines' | 'positions'> {
    if (!this.lastTime && this.records.length) this.dateAll(this.timeText(this.clock.fromStart(0)));
    const lastLine = lagLines ? this.lineNumber - lagLines : Infinity;
    const count = this.positions.findLastIndex((line) => line <= lastLine) + 1;
    const records = this.records.splice(0, count);
    const lines = this.lines.splice(0, count);
    const positions = this.positions.splice(0, count);
    const { shiftMs } = this.options.choices;
    if (!shiftMs) return { records, lines, positions };
    for (const record of records) record.time = this.timeText(Date.parse(record.time) + shiftMs);
    return { records, lines: [], positions };
  }

  private dateAll(time: string): void {
    for (const record of this.records) record.time = time;
  }
}
