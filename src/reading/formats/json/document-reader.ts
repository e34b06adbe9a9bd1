import { MAX_LINE_BYTES } from '../../files/limits.js';
import type { LineReader, Reading } from '../reading.js';
import { JsonReader } from './json-reader.js';
import { parseExactly, parseMended } from './parse-exactly.js';

const MARK = /["\\{}]/g;
const BETWEEN_OBJECTS = /^[\s,[\]]*$/;

/** Whether these lines begin an array of objects, or an object that stands on several lines. */
export function isJsonDocument(lines: string[]): boolean {
  const start = lines.slice(0, 5).map((line) => line.slice(0, 200));
  return /^\s*(\[\s*(\{\s*"|\]\s*$)|\{[ \t]*\n\s*")/.test(start.join('\n'));
}

/** Reads JSON objects that stand in an array, or on several lines each, without holding them all. */
export class DocumentReader implements LineReader {
  private readonly objects: JsonReader;
  /** The text of the object that has begun. */
  private begun = '';
  private depth = 0;

  constructor(private readonly reading: Reading) {
    this.objects = new JsonReader(reading);
  }

  describe(): { format: string } {
    return this.objects.describe();
  }

  read(line: string): void {
    let start = 0;
    let isInString = false;
    let escapedAt = -1;
    for (const { 0: mark, index } of line.matchAll(MARK)) {
      if (index === escapedAt) continue;
      if (mark === '\\') escapedAt = index + 1;
      else if (mark === '"') isInString = !isInString;
      else if (isInString || (mark === '}' && !this.depth)) continue;
      else {
        const isOpening = mark === '{';
        this.depth += isOpening ? 1 : -1;
        if (this.depth !== Number(isOpening)) continue;
        const end = isOpening ? index : index + 1;
        this.begun += line.slice(start, end);
        this.end();
        start = end;
      }
    }
    this.begun += `${line.slice(start)}\n`;
    if (!this.depth || this.begun.length > MAX_LINE_BYTES) this.flush(true);
  }

  flush(isEnd: boolean): void {
    if (!isEnd) return;
    this.depth = 0;
    this.end();
    this.objects.flush(true);
  }

  private end(): void {
    const text = this.begun;
    this.begun = '';
    if (BETWEEN_OBJECTS.test(text)) return;
    const fields = parseExactly(text) ?? parseMended(text);
    if (fields) this.objects.readObject(fields, JSON.stringify(fields));
    else this.reading.addText(text.trimEnd());
  }
}
