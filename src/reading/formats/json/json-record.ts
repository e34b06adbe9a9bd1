import type { Level } from '../../../record/level.js';
import { asText, type Fields, isObject } from '../../json-values.js';
import type { ReadRecord } from '../../read-record.js';
import type { ScaleName } from '../level-scales.js';
import { withoutColours } from '../plain-text.js';
import { addData, type Reading, setLevel } from '../reading.js';
import { takeError } from './json-error.js';
import {
  asString,
  COMPACT_KEYS,
  KEYS,
  keysFor,
  type MainKeys,
  remaining,
  take,
} from './json-keys.js';
import { TimeReader } from '../time-reader.js';

const SCALE_OF_KEY: Record<string, ScaleName | undefined> = {
  levelno: 'python',
  PRIORITY: 'syslog',
  LogLevel: 'dotnet',
  severityNumber: 'otel',
  severity_number: 'otel',
  levelValue: 'log4j',
};

/** The scale that a logger's other fields give away. */
function scaleOf(fields: Fields): ScaleName | undefined {
  if (fields.pid !== undefined && fields.hostname !== undefined) return 'pino';
  return fields.short_message === undefined ? undefined : 'syslog';
}

const asName = (value: unknown): string | undefined =>
  Array.isArray(value) ? value.map(asText).join('.') : asString(value);

function asMessage(value: unknown, key: string): string | undefined {
  // ECS has objects under `event` and `log`, and Docker ends its `log` with the line's end.
  if (key === 'event' || key === 'log') return asString(value)?.replace(/\r?\n$/, '');
  return value === null ? undefined : withoutColours(asText(value));
}

/** Datadog calls the level `status`, which elsewhere is an order's or a response's. */
function asLevelName(value: unknown, key: string): { value: string; key: string } | undefined {
  const isLevel =
    typeof value === 'string' && /^(debug|info|warn(ing)?|error|critical)$/.test(value);
  return isLevel ? { value, key } : undefined;
}

/** A doubled brace stands for itself. */
const HOLE = /\{\{|\}\}|\{[@$]?(\w{1,100})(?:[,:][^{}]{0,50})?\}/g;

/** Puts the values into a Serilog template such as `Added {Sku}`. */
function render(template: string, values: Fields): string {
  return template.replace(HOLE, (hole, name?: string) => {
    if (name === undefined) return hole.charAt(0);
    return Object.hasOwn(values, name) ? asText(values[name]).slice(0, 1000) : hole;
  });
}

/** Moves what only the wire format names, where it has that format's type. */
function takeOwnFields(fields: Fields, record: ReadRecord): void {
  for (const key of ['id', 'session'] as const) {
    const value = asString(fields[key]);
    if (value === undefined || (key === 'id' && !/:\d+$/.test(value))) continue;
    record[key] = value;
    fields[key] = undefined;
  }
  const { app } = fields;
  if (!isObject(app) || !Object.values(app).every((value) => typeof value === 'string')) return;
  record.app = app as Record<string, string>;
  fields.app = undefined;
}

/** Whatever has no place of its own is data. */
function dataOf(fields: Fields): unknown {
  const rest = remaining(fields);
  if (rest?.data === undefined) return rest;
  const { data, ...others } = rest;
  const keys = Object.keys(others);
  if (!keys.length) return data ?? undefined;
  const canJoin = isObject(data) && !keys.some((key) => Object.hasOwn(data, key));
  return canJoin ? { ...data, ...others } : rest;
}

/** Makes records of the objects that other loggers write. */
export class JsonMapper {
  /** The key that told the level of the last object. */
  lastLevelKey: string | undefined;
  private readonly times: TimeReader;
  private keys: MainKeys | undefined;

  /** Without a sample of the log's objects, the first one serves. */
  constructor(
    private readonly reading: Reading,
    private readonly sample: () => Fields[],
  ) {
    this.times = new TimeReader(reading);
  }

  private keysOf(fields: Fields): MainKeys {
    if (!this.keys) {
      const sample = this.sample();
      this.keys = keysFor(sample.length ? sample : [fields]);
    }
    return fields['@t'] === undefined ? this.keys : COMPACT_KEYS;
  }

  /** The level of an object, which loses the fields that tell it. */
  takeLevel(fields: Fields): Level | undefined {
    const { levels } = this.reading;
    const keys = this.keysOf(fields);
    const named = take(fields, keys.level, (value, key) =>
      typeof value === 'string' || typeof value === 'number' ? { value, key } : undefined,
    );
    this.lastLevelKey = named?.key;
    if (keys === COMPACT_KEYS) return levels.read(`${named?.value ?? 'Information'}`);
    // Beside Monolog's `level_name`, `level` is its rank. Beside another key, it is the user's.
    const mayBeRank = (key: string): boolean => key !== 'level' || !!named?.key.endsWith('name');
    const numbered = take(fields, KEYS.levelNumber, (value, key) =>
      typeof value === 'number' && mayBeRank(key) ? { value, key } : undefined,
    );
    if (numbered && typeof named?.value === 'string') {
      return levels.readBoth(named.value, numbered.value, SCALE_OF_KEY[numbered.key]);
    }
    const only = named ?? numbered ?? take(fields, KEYS.status, asLevelName);
    return only && levels.read(`${only.value}`, SCALE_OF_KEY[only.key] ?? scaleOf(fields));
  }

  /** Undefined for an object that has neither a time, a level nor a message. Takes the object apart. */
  toRecord(fields: Fields, level: Level | undefined): ReadRecord | undefined {
    const keys = this.keysOf(fields);
    const record = this.reading.newRecord();
    const time = take(fields, keys.time, (value, key) => this.times.read(value, key));
    const message = take(fields, keys.message, (value, key) =>
      key === '@mt' || key === 'MessageTemplate'
        ? render(asText(value), isObject(fields.Properties) ? fields.Properties : fields)
        : asMessage(value, key),
    );
    if ((time ?? level ?? message) === undefined) return;

    record.time = this.reading.timeText(time) || record.time;
    setLevel(record, level ?? this.reading.levelIn(message ?? ''));
    record.logger = take(fields, keys.logger, asName) ?? '';
    takeOwnFields(fields, record);
    const thread = take(fields, KEYS.thread, asString);
    const mdc = take(fields, KEYS.mdc, (value) => (isObject(value) ? value : undefined));
    const ndc = take(fields, KEYS.ndc, (value) =>
      Array.isArray(value) ? value.map(asText).join(' ') : asString(value),
    );
    const error = takeError(fields);
    const data = dataOf(fields);
    record.message = message ?? '';
    if (thread) record.thread = thread;
    if (mdc) record.mdc = mdc;
    if (ndc) record.ndc = ndc;
    if (data !== undefined) addData(record, data);
    if (error !== undefined) record.error = error;
    return record;
  }
}
