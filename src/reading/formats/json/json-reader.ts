import type { Level } from '../../../record/level.js';
import { asRecord } from '../../files/to-record.js';
import { type Fields, parseObject } from '../../json-values.js';
import { levelValueOf } from '../../levels.js';
import { type LineReader, type Reading, setLevel } from '../reading.js';
import { TextReader } from '../text/text-reader.js';
import { listedIn, unwrapped } from './envelopes.js';
import { JsonMapper } from './json-record.js';
import { JsonPrefilter } from './json-prefilter.js';
import { parseLogfmt } from './logfmt.js';
import { withRepeatedKeys } from './repeated-keys.js';
import { isOtlp, readOtlp } from './otlp.js';
import { parseExactly, parseMended } from './parse-exactly.js';

const MAX_SAMPLED_CHARS = 20_000;

/** Whether the object is a record in the wire format, and can be passed on as it is. */
function isWireRecord({ id, time, level, logger, message, session }: Fields): boolean {
  return (
    typeof id === 'string' &&
    typeof session === 'string' &&
    typeof level === 'string' &&
    typeof logger === 'string' &&
    typeof message === 'string' &&
    typeof time === 'string' &&
    /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/.test(time)
  );
}

/** The lines of an array that was cut in two by a rollover end in commas. */
const withoutComma = (line: string): string => (line.endsWith('},') ? line.slice(0, -1) : line);

function objectsIn(sample: string[]): Fields[] {
  return sample
    .filter((line) => line.length < MAX_SAMPLED_CHARS)
    .flatMap<Fields>((line) => parseObject(line.trim()) ?? parseLogfmt(line) ?? [])
    .flatMap((fields) => listedIn(fields) ?? [unwrapped(fields)]);
}

/** Reads an object a line. Other lines, such as a crash's output, are read as a text log's. */
export class JsonReader implements LineReader {
  private format = 'JSON';
  private readonly mapper: JsonMapper;
  private readonly text: TextReader;
  private readonly prefilter = new JsonPrefilter();
  /** A file in the wire format has been damaged if it holds anything else. */
  private isOwnFile = false;

  /** `sample` are the first lines, if each object has a line of its own. */
  constructor(
    private readonly reading: Reading,
    sample: string[] = [],
  ) {
    this.mapper = new JsonMapper(reading, () => objectsIn(sample));
    this.text = new TextReader(reading, [], { mayGuess: true });
  }

  describe(): { format: string } {
    return { format: this.format };
  }

  read(untrimmed: string): void {
    if (this.prefilter.isUnwanted(untrimmed)) return this.text.flush(true);
    const line = withoutComma(untrimmed.trim());
    const fields = parseExactly(line) ?? parseLogfmt(line);
    if (!fields) return this.readMended(line, untrimmed);
    if (!line.endsWith('}')) this.format = 'logfmt';
    const level = this.readObject(fields, line);
    if (level && !this.reading.wants(level.value)) {
      this.prefilter.learn(line, level, this.isOwnFile ? 'level' : this.mapper.lastLevelKey);
    }
  }

  flush(isEnd: boolean): void {
    this.text.flush(isEnd);
  }

  /** Reads the object that `json` holds. Gives its level, if it has one. */
  readObject(fields: Fields, json: string): Level | undefined {
    this.text.flush(true);
    if (isWireRecord(fields)) return this.readOwn(fields, json);
    if (isOtlp(fields)) {
      this.format = 'OTLP';
      readOtlp(fields, this.reading);
      return;
    }
    const listed = listedIn(fields);
    if (!listed) return this.readForeign(unwrapped(withRepeatedKeys(fields, json)), json);
    for (const each of listed) this.readObject(each, JSON.stringify(each));
    return undefined;
  }

  private readMended(line: string, untrimmed: string): void {
    const fields = parseMended(line);
    if (fields) this.readObject(fields, JSON.stringify(fields));
    else this.readOther(untrimmed);
  }

  private readForeign(fields: Fields, json: string): Level | undefined {
    const { reading, mapper } = this;
    const level = mapper.takeLevel(fields);
    if (level && !reading.wants(level.value)) return level;
    const record = mapper.toRecord(fields, level);
    if (record) reading.add(record);
    else this.readOther(json);
    return level;
  }

  private readOwn(fields: Fields, json: string): Level | undefined {
    const { reading } = this;
    const record = asRecord(fields);
    if (!record) return;
    this.format = 'logspool';
    this.isOwnFile = true;
    const isRanked = record.levelValue !== undefined;
    if (!isRanked) setLevel(record, { ...reading.levels.read(record.level), name: record.level });
    reading.add(record, isRanked || record.levelValue === undefined ? json : undefined);
    return { name: record.level, value: levelValueOf(record.level, record.levelValue) };
  }

  private readOther(line: string): void {
    const { damage, lineNumber } = this.reading;
    const isCutRecord = this.isOwnFile && line.startsWith('{"id":');
    if (!isCutRecord) this.text.read(line);
    if (!this.isOwnFile || !line.trim()) return;
    const tally = isCutRecord ? damage.leftOut : damage.shown;
    tally.count++;
    tally.firstLine ||= lineNumber;
  }
}
