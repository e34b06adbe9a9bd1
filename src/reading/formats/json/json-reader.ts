import type { Level } from '../../../record/level.js';
import { asRecord } from '../../files/to-record.js';
import type { Fields } from '../../json-values.js';
import { levelValueOf } from '../../levels.js';
import { type LineReader, type Reading, setLevel } from '../reading.js';
import { TextReader } from '../text/text-reader.js';
import { listedIn, parsePrefixed, unwrapped } from './envelopes.js';
import { JsonMapper } from './json-record.js';
import { JsonSkimmer } from './json-skimmer.js';
import { parseLogfmt } from './logfmt.js';
import { isOtlp, readOtlp } from './otlp.js';
import { parseExactly } from './parse-exactly.js';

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

/** Reads an object a line. Other lines, such as a crash's output, are read as a text log's. */
export class JsonReader implements LineReader {
  private format = 'JSON';
  private readonly mapper: JsonMapper;
  private readonly text: TextReader;
  private readonly skimmer = new JsonSkimmer();
  /** A file in the wire format has been damaged if it holds anything else. */
  private isOwnFile = false;

  constructor(private readonly reading: Reading) {
    this.mapper = new JsonMapper(reading);
    this.text = new TextReader(reading, [], true);
  }

  describe(): { format: string } {
    return { format: this.format };
  }

  read(untrimmed: string): void {
    if (this.skimmer.isUnwanted(untrimmed)) return this.text.flush();
    const line = withoutComma(untrimmed.trim());
    const fields = parseExactly(line) ?? parsePrefixed(line) ?? parseLogfmt(line);
    if (!fields) return this.readOther(untrimmed);
    if (!line.endsWith('}')) this.format = 'logfmt';
    const level = this.readObject(fields, line);
    if (level && !this.reading.wants(level.value)) this.skimmer.learn(line, level);
  }

  flush(): void {
    this.text.flush();
  }

  /** Reads the object that `json` holds. Gives its level, if it has one. */
  readObject(fields: Fields, json: string): Level | undefined {
    this.text.flush();
    if (isWireRecord(fields)) return this.readOwn(fields, json);
    if (isOtlp(fields)) {
      this.format = 'OTLP';
      readOtlp(fields, this.reading);
      return;
    }
    const listed = listedIn(fields);
    if (!listed) return this.readForeign(unwrapped(fields), json);
    for (const each of listed) this.readObject(each, JSON.stringify(each));
    return undefined;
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
