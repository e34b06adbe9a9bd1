import { MAX_LINE_BYTES } from '../../files/limits.js';
import { type BatchReader, DetectingReader } from '../detecting-reader.js';
import type { Description, Reading } from '../reading.js';
import { isIndented, isTraceTitle } from '../throwable.js';
import { type Envelope, envelopeOf } from './envelope.js';

/** Further containers share one reader. */
const MAX_READERS = 200;

interface Line {
  envelope: Envelope;
  lineNumber: number;
}

/** Takes the envelopes off, and reads what each container printed as a log of its own format. */
export class ContainerReader implements BatchReader {
  /** Containers write side by side, so one's stack trace may lie among the records of others. */
  readonly lagLines = 500;
  private readonly readers = new Map<string | undefined, DetectingReader>();
  /** Lines that the runtime has cut and not yet ended, by container and stream. */
  private readonly partial = new Map<string, Line>();
  private readonly lastLines = new Map<DetectingReader, number>();
  private lastContainer: string | undefined;
  private lineCount = 0;

  constructor(
    private readonly reading: Reading,
    private readonly offered: string[],
  ) {}

  describe(): Description {
    const all = Array.from(this.readers.values(), (reader) => reader.describe());
    return all.find(({ format }) => format !== 'plain text') ?? { format: 'plain text' };
  }

  readAll(texts: string[]): void {
    this.readLines(texts.flatMap((text) => this.unwrap(text) ?? []));
    // The last record of a container that has gone quiet is whole, and the others wait for it.
    for (const [reader, lineNumber] of this.lastLines) {
      if (lineNumber <= this.lineCount - this.lagLines) reader.flush(true);
    }
  }

  flush(isEnd: boolean): void {
    if (isEnd) this.readLines([...this.partial.values()]);
    for (const reader of this.readers.values()) reader.flush(isEnd);
  }

  /** Undefined until the line is whole. */
  private unwrap(text: string): Line | undefined {
    // A line with no envelope is the tool's own, unless it continues a stack trace.
    const envelope = envelopeOf(text) ?? {
      text,
      container: isIndented(text) || isTraceTitle(text) ? this.lastContainer : undefined,
    };
    const line = { envelope, lineNumber: ++this.lineCount };
    this.lastContainer = envelope.container;
    if (!envelope.isPartial && !this.partial.size) return line;

    const key = `${envelope.container} ${envelope.stream}`;
    const start = this.partial.get(key) ?? line;
    if (start !== line) start.envelope.text += envelope.text;
    const goesOn = envelope.isPartial && start.envelope.text.length < MAX_LINE_BYTES;
    if (goesOn) this.partial.set(key, start);
    else this.partial.delete(key);
    return goesOn ? undefined : start;
  }

  private readerOf(container: string | undefined): DetectingReader {
    const { readers } = this;
    const key = readers.size < MAX_READERS || readers.has(container) ? container : undefined;
    let reader = readers.get(key);
    if (!reader) {
      reader = new DetectingReader(this.reading, this.offered);
      readers.set(key, reader);
    }
    return reader;
  }

  private readLines(lines: Line[]): void {
    const { reading } = this;
    const samples = new Map<DetectingReader, string[]>();
    for (const { envelope } of lines) {
      const { container, text } = envelope;
      const reader = this.readerOf(container);
      if (!samples.get(reader)?.push(text)) samples.set(reader, [text]);
    }
    reading.lineNumber = this.lineCount;
    for (const [reader, sample] of samples) reader.detect(sample);
    for (const { envelope, lineNumber } of lines) {
      const { text, time, container, attributes } = envelope;
      reading.lineNumber = lineNumber;
      reading.setEnvelope(time, container ? { container } : attributes);
      const reader = this.readerOf(container);
      reader.read(text);
      this.lastLines.set(reader, lineNumber);
    }
  }
}
