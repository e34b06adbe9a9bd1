import type { Level } from '../../../record/level.js';
import { asRecord } from '../../files/to-record.js';
import { type Fields, parseObject } from '../../json-values.js';
import { LEVEL_VALUES, levelValueOf } from '../../levels.js';
import { type LineReader, type Reading, setLevel } from '../reading.js';
import { TextReader } from '../text/text-reader.js';
import { JsonMapper } from './json-record.js';
import { parseLogfmt } from './logfmt.js';
import { isOtlp, readOtlp } from './otlp.js';

/** A line's level with its key, where no object or array stands before it. */
const EARLY_LEVEL =
  /^\{(?:"[^"\\]*": ?(?:"[^"\\]*"|[\d.]+), ?){0,8}?("(?:level|log\.level|levelname)": ?(?:"[A-Za-z]+"|\d+))[,}]/;
const MAX_REMEMBERED_LEVELS = 100;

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

/** Reads an object a line. Other lines, such as a crash's output, are read as a text log's. */
export class JsonReader implements LineReader {
  private format = 'JSON';
  private readonly mapper: JsonMapper;
  private readonly text: TextReader;
  /** Levels as the lines spell them, and whether a line with one was too low to be wanted. */
  private readonly isUnwanted = new Map<string, boolean>();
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
    const line = untrimmed.trim();
    const spelling = this.reading.isFiltered && line.endsWith('}') && EARLY_LEVEL.exec(line)?.[1];
    if (spelling && this.isUnwanted.get(spelling)) return this.text.flush();

    const fields = parseObject(line) ?? parseLogfmt(line);
    if (!fields) return this.readOther(untrimmed);
    if (line[0] !== '{') this.format = 'logfmt';
    const level = this.readObject(fields, line);
    if (!spelling || !level || this.isUnwanted.size >= MAX_REMEMBERED_LEVELS) return;
    // The rank of a custom level may differ from line to line.
    if (level.value === LEVEL_VALUES.get(level.name)) {
      this.isUnwanted.set(spelling, !this.reading.wants(level.value));
    }
  }

  flush(): void {
    this.text.flush();
  }

  /** Reads the object that `json` holds. Gives its level, if it has one. */
  readObject(fields: Fields, json: string): Level | undefined {
    const { reading, mapper } = this;
    this.text.flush();
    if (isWireRecord(fields)) return this.readOwn(fields, json);
    if (isOtlp(fields)) {
      this.format = 'OTLP';
      readOtlp(fields, reading);
      return;
    }
    // Docker wraps each line that a container prints.
    const inner =
      typeof fields.log === 'string' && !!fields.stream && parseObject(fields.log.trim());
    const own = inner ? { ...inner, time: inner.time ?? fields.time } : fields;
    const level = mapper.takeLevel(own);
    if (level && !reading.wants(level.value)) return level;
    const record = mapper.toRecord(own, level);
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
