import { BadFile } from '../files/limits.js';
import { parseObject } from '../json-values.js';
import { DocumentReader, isJsonDocument } from './json/document-reader.js';
import { JsonReader } from './json/json-reader.js';
import { parseLogfmt } from './json/logfmt.js';
import type { LineReader, Reading } from './reading.js';
import { chooseByGuess, chooseNamed } from './text/choose-patterns.js';
import { withoutColours } from './text/strip-colours.js';
import { TextReader } from './text/text-reader.js';
import { isXmlEvent, XmlReader } from './xml-reader.js';

/** A format is chosen by this many lines. */
export const SAMPLE_LINES = 300;

function isObjectLine(line: string): boolean {
  // Parsing a whole request or array only to count it would double the work.
  return line.startsWith('{"') || !!(parseObject(line.trim()) ?? parseLogfmt(line));
}

/** The reader that fits a file's first lines. `offered` are patterns from a configuration beside it. */
export function chooseReader(lines: string[], reading: Reading, offered: string[]): LineReader {
  const sample = lines.slice(0, SAMPLE_LINES).map(withoutColours);
  const { choices, assume } = reading.options;
  if (!reading.lineNumber && /^\s*<(!doctype html|html)/i.test(sample.slice(0, 3).join(''))) {
    throw new BadFile('holds no log records. It is a web page: open it in a browser');
  }
  const objectCount = sample.filter(isObjectLine).length;
  const named = chooseNamed(choices.patterns.length ? choices.patterns : offered, sample);
  const isBare = named.patterns[0]?.fieldCount === 1;
  if (named.fitCount && (!isBare || (choices.patterns.length && !objectCount))) {
    return new TextReader(reading, named.patterns, false);
  }
  if (isJsonDocument(sample)) return new DocumentReader(reading);
  if (sample.slice(0, 10).some(isXmlEvent)) return new XmlReader(reading);
  const guessed = chooseByGuess(sample, assume);
  if (objectCount > guessed.fitCount) return new JsonReader(reading);
  return new TextReader(reading, guessed.patterns, true);
}
