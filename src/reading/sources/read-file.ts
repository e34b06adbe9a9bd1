import type { Pieces } from '../files/bytes.js';
import { MAX_LINE_BYTES } from '../files/limits.js';
import { readLines } from '../files/lines.js';
import { chooseReader, SAMPLE_LINES } from '../formats/choose-reader.js';
import { type LineReader, Reading, type ReadingOptions } from '../formats/reading.js';
import type { Batch, LogFile } from '../logs.js';
import type { Remarks } from './remarks.js';

const MAX_SAMPLE_CHARS = 256 * 1024;
/** A file that shows no format is looked at again this often, in case it began with a banner. */
const MAX_LOOKS = 50;
const LOG_NAME = /\.(log|out|err|ndjson|jsonl)\b|(^|[/\\])(stdout|stderr|syslog|messages)[^/\\]*$/i;

/** The next records of one file or source. */
export type Part = Omit<Batch, 'progress'>;

/** What the reading of a file is given besides its bytes. */
export interface FileContext extends ReadingOptions {
  file: LogFile;
  remarks: Remarks;
  /** The patterns of the configurations that came with the logs. */
  offered: string[];
  describe(description: ReturnType<LineReader['describe']>): void;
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

function tellDamage({ damage }: Reading, { file, remarks }: FileContext): void {
  for (const [tally, fate] of [
    [damage.leftOut, 'left out'],
    [damage.shown, 'shown as text'],
  ] as const) {
    const { count, firstLine } = tally;
    if (count === 1) {
      remarks.warn(file.name, `has a line that is not a record and was ${fate}: line ${firstLine}`);
    } else if (count) {
      const lines = `${count} lines that are not records and were ${fate}`;
      remarks.warn(file.name, `has ${lines}, from line ${firstLine}`);
    }
  }
}

/** Whether a file that the user didn't name, and whose name doesn't say so, shows that it is a log. */
function looksLikeLog(sample: string[], context: FileContext): boolean {
  const trial = new Reading({ ...context, leastLevel: -Infinity, assume() {} });
  const reader = chooseReader(sample, trial, context.offered);
  for (const line of sample.slice(0, SAMPLE_LINES)) reader.read(line);
  reader.flush(sample.length < SAMPLE_LINES);
  const { records } = trial.take();
  const isOpenOtlp = /"resource_?logs"/i.test(sample.slice(0, 3).join('').slice(0, 200));
  return isOpenOtlp || records.some(({ unparsed, message }) => !unparsed && message);
}

/** Reads one file in whatever format it has. Of a damaged one, it reads what it can. */
export async function* readFile(bytes: Pieces, context: FileContext): AsyncGenerator<Part> {
  const { file, remarks, choices } = context;
  const reading = new Reading(context);
  const batches = readLines(bytes, {
    encoding: choices.encoding,
    onUndecodable() {
      const encoding = choices.encoding ?? 'UTF-8';
      const text = `Some bytes are not valid ${encoding}, and are shown as \ufffd. The log may have another encoding, such as windows-1252.`;
      context.assume({ setting: 'encoding', text });
    },
    onLongLine: () =>
      remarks.warn(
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

  let reader: LineReader | undefined;
  let looks = 0;
  try {
    for await (const lines of withSample(untilFault())) {
      if (!reader && file.isFound && !LOG_NAME.test(file.name) && lines.length) {
        if (!looksLikeLog(lines, context)) return remarks.passOver(file.name);
      }
      const isUndecided = !reader || reader.describe().format === 'plain text';
      if (lines.length && isUndecided && looks < MAX_LOOKS) {
        looks++;
        reader = chooseReader(lines, reading, context.offered);
      }
      for (const line of lines) {
        reading.lineNumber++;
        reader?.read(line);
      }
      if (!lines.length) reader?.flush(false);
      if (reader) context.describe(reader.describe());
      yield { ...reading.take(), isCaughtUp: !lines.length };
    }
  } catch (error) {
    fault = error;
  }
  reader?.flush(true);
  yield reading.take();
  if (fault) remarks.fault(file.name, fault, reader ? '. Records may be missing or altered' : '');
  tellDamage(reading, context);
}
