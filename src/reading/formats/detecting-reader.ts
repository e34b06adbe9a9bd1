import { BadFile } from '../files/limits.js';
import { parseObject } from '../json-values.js';
import { plainText } from './plain-text.js';
import { DocumentReader, isJsonDocument } from './json/document-reader.js';
import { hasMainKeys } from './json/json-keys.js';
import { JsonReader } from './json/json-reader.js';
import { parseLogfmt } from './json/logfmt.js';
import type { Description, LineReader, Reading } from './reading.js';
import { chooseByGuess, chooseNamed } from './text/choose-patterns.js';
import { findTime } from './text/find-time.js';
import { guessPatterns } from './text/guess-pattern.js';
import type { LinePattern } from './text/line-pattern.js';
import { type TextOptions, TextReader } from './text/text-reader.js';
import { xmlLayoutOf } from './xml/xml-layouts.js';
import { XmlReader } from './xml/xml-reader.js';

/** A format is chosen by this many lines. */
export const SAMPLE_LINES = 300;
const XML_SAMPLE_LINES = 40;
/** A log that shows no format is looked at again this often, in case it began with a banner. */
const MAX_LOOKS = 50;
/** With a time in this share of the lines, it is the logger's and not one that a message mentions. */
const DATED_SHARE = 0.3;

/** Reads the lines of a file as they arrive. */
export interface BatchReader extends Pick<LineReader, 'describe' | 'flush'> {
  /** A record that began in so many of the last lines may not be whole yet. */
  lagLines?: number;
  readAll(lines: string[]): void;
}

function isObjectLine(line: string): boolean {
  // Parsing a whole request or array only to count it would double the work.
  return line.startsWith('{"') || !!(parseObject(line.trim()) ?? parseLogfmt(line));
}

/** Where the lines have a time that none of the patterns takes, if many do. */
function placeOfTimes(sample: string[], patterns: LinePattern[]): TextOptions['times'] {
  const unindented = sample.filter((line) => /^\S/.test(line));
  const isTaken = (line: string): boolean => patterns.some((it) => it.hasDate && it.match(line));
  const times = unindented.flatMap((line) => (!isTaken(line) && findTime(line)) || []);
  if (times.length <= unindented.length * DATED_SHARE) return undefined;
  const apartCount = times.filter(({ isSetApart }) => isSetApart).length;
  return apartCount > times.length / 2 ? 'apart' : 'anywhere';
}

/** The reader that fits a file's first lines. `offered` are patterns from a configuration beside it. */
function chooseReader(lines: string[], reading: Reading, offered: string[]): LineReader {
  const sample = lines.slice(0, SAMPLE_LINES).map(plainText);
  const { choices, assume } = reading.options;
  if (!reading.lineNumber && /^\s*<(!doctype html|html)/i.test(sample.slice(0, 3).join(''))) {
    throw new BadFile('holds no log records. It is a web page: open it in a browser');
  }
  const objectCount = sample.filter(isObjectLine).length;
  const named = chooseNamed(choices.patterns.length ? choices.patterns : offered, sample);
  const isBare = named.patterns[0]?.fieldCount === 1;
  if (named.fitCount && (!isBare || (choices.patterns.length && !objectCount))) {
    return new TextReader(reading, named.patterns, { mayGuess: false });
  }
  if (isJsonDocument(sample)) return new DocumentReader(reading);
  // Guessing patterns takes some milliseconds.
  if (sample.every((line) => line.startsWith('{"'))) return new JsonReader(reading, sample);
  const xmlLayout = xmlLayoutOf(sample.slice(0, XML_SAMPLE_LINES).join('\n'));
  // A text or JSON log may quote XML in a message.
  const [first = ''] = sample;
  const isQuoted = isObjectLine(first) || guessPatterns(first).length > 0;
  if (xmlLayout && !isQuoted) return new XmlReader(reading, xmlLayout);
  const { patterns, fitCount } = chooseByGuess(sample, assume);
  if (objectCount > fitCount) return new JsonReader(reading, sample);
  // A program may print text as it starts, and JSON from then on.
  const json = new JsonReader(reading);
  return new TextReader(reading, patterns, {
    mayGuess: true,
    times: placeOfTimes(sample, patterns),
    readJson(line) {
      const isRecord = hasMainKeys(parseObject(line.trim()) ?? {});
      if (isRecord) json.read(line);
      return isRecord;
    },
  });
}

const isPlain = (reader: LineReader): boolean => reader.describe().format === 'plain text';

/** Reads a log in the format that its first lines show. */
export class DetectingReader implements BatchReader {
  private reader: LineReader | undefined;
  private looks = 0;

  constructor(
    private readonly reading: Reading,
    private readonly offered: string[],
  ) {}

  describe(): Description {
    return this.reader?.describe() ?? { format: 'plain text' };
  }

  /** Shows it lines before they are read. */
  detect(lines: string[]): void {
    const { reader } = this;
    if ((reader && !isPlain(reader)) || this.looks++ >= MAX_LOOKS) return;
    const chosen = chooseReader(lines, this.reading, this.offered);
    if (reader && isPlain(chosen)) return;
    reader?.flush(true);
    this.reader = chosen;
  }

  read(line: string): void {
    this.reader?.read(line);
  }

  readAll(lines: string[]): void {
    this.detect(lines);
    for (const line of lines) {
      this.reading.lineNumber++;
      this.reader?.read(line);
    }
  }

  flush(isEnd: boolean): void {
    this.reader?.flush(isEnd);
  }
}
