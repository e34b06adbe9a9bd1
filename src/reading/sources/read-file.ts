import type { Pieces } from '../files/bytes.js';
import { MAX_LINE_BYTES } from '../files/limits.js';
import { readLines } from '../files/lines.js';
import { ContainerReader } from '../formats/containers/container-reader.js';
import { isContainerLog } from '../formats/containers/envelope.js';
import { type BatchReader, DetectingReader, SAMPLE_LINES } from '../formats/detecting-reader.js';
import { type Description, Reading, type ReadingOptions } from '../formats/reading.js';
import { chooseNamed } from '../formats/text/choose-patterns.js';
import type { Batch, LogFile } from '../logs.js';
import type { Diagnostics } from './diagnostics.js';
import { StackWait } from './stack-wait.js';

const MAX_SAMPLE_CHARS = 256 * 1024;
const LOG_NAME = /\.(log|out|err|ndjson|jsonl)\b|(^|[/\\])(stdout|stderr|syslog|messages)[^/\\]*$/i;

/** The next records of one file or source. */
export type Part = Omit<Batch, 'progress'>;

export const emptyPart = (): Part => ({ records: [], lines: [], positions: [] });

/** What the reading of a file is given besides its bytes. */
export interface FileContext extends ReadingOptions {
  file: LogFile;
  diagnostics: Diagnostics;
  /** The patterns of the configurations that came with the logs. */
  offered: string[];
  describe(description: Description): void;
}

/** Gathers the first lines until there are enough to tell the format by, or the writer pauses. */
async function* withSample(batches: AsyncIterable<string[]>): AsyncGenerator<string[]> {
  let sample: string[] | undefined = [];
  let chars = 0;
  for await (const lines of batches) {
    if (!sample) {
      yield lines;
      continue;
    }
    sample = sample.concat(lines);
    chars += lines.reduce((sum, { length }) => sum + length, 0);
    if (lines.length && sample.length < SAMPLE_LINES && chars < MAX_SAMPLE_CHARS) continue;
    if (sample.length) yield sample;
    if (!lines.length) yield lines;
    if (sample.length) sample = undefined;
  }
  if (sample?.length) yield sample;
}

function reportDamage({ damage }: Reading, { file, diagnostics }: FileContext): void {
  for (const [tally, fate] of [
    [damage.leftOut, 'left out'],
    [damage.shown, 'shown as text'],
  ] as const) {
    const { count, firstLine } = tally;
    if (count === 1) {
      diagnostics.warn(
        file.name,
        `has a line that is not a record and was ${fate}: line ${firstLine}`,
      );
    } else if (count) {
      const lines = `${count} lines that are not records and were ${fate}`;
      diagnostics.warn(file.name, `has ${lines}, from line ${firstLine}`);
    }
  }
}

function readerFor(lines: string[], reading: Reading, offered: string[]): BatchReader {
  const sample = lines.slice(0, SAMPLE_LINES);
  const { patterns } = reading.options.choices;
  // A pattern that the user has named may well describe what looks like an envelope.
  const isNamed = (): boolean =>
    (chooseNamed(patterns.length ? patterns : offered, sample).patterns[0]?.fieldCount ?? 0) > 1;
  const isWrapped = isContainerLog(sample) && !isNamed();
  return new (isWrapped ? ContainerReader : DetectingReader)(reading, offered);
}

/** Whether a file that the user didn't name, and whose name doesn't say so, shows that it is a log. */
function looksLikeLog(sample: string[], context: FileContext): boolean {
  const trial = new Reading({ ...context, leastLevel: -Infinity, assume() {} });
  const reader = readerFor(sample, trial, context.offered);
  reader.readAll(sample.slice(0, SAMPLE_LINES));
  reader.flush(sample.length < SAMPLE_LINES);
  const { records } = trial.take();
  const isOpenOtlp = /"resource_?logs"/i.test(sample.slice(0, 3).join('').slice(0, 200));
  return isOpenOtlp || records.some(({ unparsed, message }) => !unparsed && message);
}

/** Reads one file in whatever format it has. Of a damaged one, it reads what it can. */
export async function* readFile(bytes: Pieces, context: FileContext): AsyncGenerator<Part> {
  const { file, diagnostics, choices } = context;
  const reading = new Reading(context);
  const batches = readLines(bytes, {
    encoding: choices.encoding,
    onUndecodable() {
      const encoding = choices.encoding ?? 'UTF-8';
      const text = `Some bytes are not valid ${encoding}, and are shown as \ufffd. The log may have another encoding, such as windows-1252.`;
      context.assume({ setting: 'encoding', text });
    },
    onLongLine: () =>
      diagnostics.warn(
        file.name,
        `has a line that was cut at the limit of ${MAX_LINE_BYTES / 2 ** 20} MB`,
      ),
  });
  let fault: unknown;
  async function* untilFault(): AsyncGenerator<string[]> {
    try {
      yield* batches;
    } catch (error) {
      fault = error;
    }
  }

  let reader: BatchReader | undefined;
  const wait = new StackWait(file.modified);
  try {
    for await (const lines of withSample(untilFault())) {
      if (lines.length) {
        const isDoubtful = !reader && file.isFound && !LOG_NAME.test(file.name);
        if (isDoubtful && !looksLikeLog(lines, context)) return diagnostics.skip(file.name);
        reader ??= readerFor(lines, reading, context.offered);
        reader.readAll(lines);
        context.describe(reader.describe());
        wait.restart();
        yield { ...reading.take(reader.lagLines), isCaughtUp: false };
      } else {
        const isText = reader?.describe().format.endsWith('text');
        const { isOver, holdsMerge } = wait.pause();
        if (isOver) reader?.flush(false);
        yield { ...reading.take(), isCaughtUp: !(isText && holdsMerge) };
      }
    }
  } catch (error) {
    fault = error;
  }
  reader?.flush(true);
  yield reading.take();
  const consequence = reading.lineNumber ? '. Records may be missing or altered' : '';
  if (fault) diagnostics.fail(file.name, fault, consequence);
  reportDamage(reading, context);
}
