import { BadFile } from '../files/limits.js';
import { parseObject } from '../json-values.js';
import { DocumentReader, isJsonDocument } from './json/document-reader.js';
import { parsePrefixed } from './json/envelopes.js';
import { JsonReader } from './json/json-reader.js';
import { parseLogfmt } from './json/logfmt.js';
import type { LineReader, Reading } from './reading.js';
import { chooseByGuess, chooseNamed } from './text/choose-patterns.js';
import { guessPatterns } from './text/guess-pattern.js';
import { withoutColours } from './without-colours.js';
import { TextReader } from './text/text-reader.js';
import { xmlLayoutOf } from './xml/xml-layouts.js';
import { XmlReader } from './xml/xml-reader.js';

/** A format is chosen by this many lines. */
export const SAMPLE_LINES = 300;
const XML_SAMPLE_LINES = 40;

function isObjectLine(line: string): boolean {
  // Parsing a whole request or array only to count it would double the work.
  return (
    line.startsWith('{"') ||
    !!(parseObject(line.trim()) ?? parsePrefixed(line) ?? parseLogfmt(line))
  );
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
  const xmlLayout = xmlLayoutOf(sample.slice(0, XML_SAMPLE_LINES).join('\n'));
  // A text or JSON log may quote XML in a message.
  const [first = ''] = sample;
  const isQuoted = isObjectLine(first) || guessPatterns(first).length > 0;
  if (xmlLayout && !isQuoted) return new XmlReader(reading, xmlLayout);
  // A container's prefix looks like a date of a text log.
  const textLines = sample.filter((line) => !parsePrefixed(line));
  const guessed = chooseByGuess(textLines, assume);
  if (objectCount > guessed.fitCount) return new JsonReader(reading);
  return new TextReader(reading, guessed.patterns, true);
}
