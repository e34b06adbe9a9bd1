// What the common loggers and schemas call the parts of a record. The first that is found is taken,
// so a name that only a logger would use comes before one that a user's field may have too.
import { asText, type Fields, isObject } from '../../json-values.js';
import { LEVEL_WORDS } from '../level-reader.js';

/** A key. One with points in it is found nested too. */
export interface Key {
  name: string;
  parent?: string;
  child?: Key;
}

function toKey(name: string): Key {
  const point = name.indexOf('.');
  if (point < 0) return { name };
  return { name, parent: name.slice(0, point), child: toKey(name.slice(point + 1)) };
}

const keys = (names: string): Key[] => names.split(/\s+/).map(toKey);

/** The keys of each part. */
export const KEYS = {
  time: keys(`@t @timestamp asctime timeMillis __REALTIME_TIMESTAMP instant time timestamp ts Timestamp
    datetime date created startTime eventTime t.$date Time T t _time timeStamp`),
  level:
    keys(`@l @level level_name levelname log.level level.levelStr level.name level severity LogLevel Level
    severityText severity_text SeverityText loglevel logLevel log_level lvl PRIORITY levelno L`),
  status: keys('status'),
  levelNumber: keys(
    'levelValue level_value levelno level.level level.value level.no severityNumber severity_number level',
  ),
  logger: keys(`SourceContext logger_name loggerName log.logger logger logger.name name category
    categoryName Category Properties.SourceContext channel target SYSLOG_IDENTIFIER N`),
  message:
    keys(`@m @mt @message formattedMessage short_message RenderedMessage message msg Message MESSAGE
    textPayload jsonPayload.message jsonPayload.msg fields.message MessageTemplate body Body event log M _msg text`),
  thread: keys('thread thread_name threadName process.thread.name'),
  mdc: keys('mdc contextMap'),
  ndc: keys('ndc contextStack'),
  error: keys('@x error err exception thrown throwable Exception exc_info'),
  stack: keys('stack stack_trace stacktrace stackTrace full_message'),
  errorName: keys('error.type exception.type'),
  errorMessage: keys('error.message exception.message'),
  errorStack: keys('error.stack_trace exception.stacktrace'),
};

/** The keys of the parts that a logger writes into every record. */
export type MainKeys = Pick<typeof KEYS, 'time' | 'level' | 'message' | 'logger'>;

/** Serilog's compact format marks its own keys, and leaves out the level if that is Information. */
export const COMPACT_KEYS: MainKeys = {
  time: keys('@t'),
  level: keys('@l'),
  message: keys('@m @mt'),
  logger: keys('SourceContext'),
};

/** Keys that name the logger in some logs, and are a user's in many more. */
const EVERYDAY_KEYS = ['name', 'category', 'Category', 'channel', 'target'];
/** Any later count since 1970 is more likely a time than a duration. */
const LEAST_EPOCH = 1e9;

function valueAt(fields: Fields, { name, parent, child }: Key): unknown {
  const inner = parent && fields[parent];
  return fields[name] ?? (child && isObject(inner) ? valueAt(inner, child) : undefined);
}

/** Whether an object has a time, a level and a message, as a payload that a log quotes hardly does. */
export function hasMainKeys(fields: Fields): boolean {
  return [KEYS.time, KEYS.level, KEYS.message].every((all) =>
    all.some((key) => valueAt(fields, key) !== undefined),
  );
}

function isLikeTime(value: unknown): boolean {
  return (
    isObject(value) || Number(value) >= LEAST_EPOCH || /\d\d.*\d:\d\d:\d\d/.test(asText(value))
  );
}

function isLikeLevel(value: unknown, { name }: Key): boolean {
  // No user names a field `levelname` or `log.level`, but `level: 3` may well be a user's.
  if (/name|[@.]/.test(name) || (name === 'level' && Number(value) >= 10)) return true;
  return LEVEL_WORDS.includes(asText(value).toUpperCase());
}

/**
 * The keys in the order that suits a log. A logger's own are in more of its records than a user's,
 * and their values look the part.
 */
export function keysFor(sample: Fields[]): MainKeys {
  const valuesOf = (key: Key): unknown[] => sample.flatMap((fields) => valueAt(fields, key) ?? []);
  function likeliestFirst(all: Key[], isLikely?: typeof isLikeLevel): Key[] {
    const scoreOf = (key: Key): number =>
      valuesOf(key).reduce<number>((sum, value) => sum + (isLikely?.(value, key) ? 2 : 1), 0);
    const scored = all.map((key) => ({ key, score: scoreOf(key) }));
    return scored.sort((one, other) => other.score - one.score).map(({ key }) => key);
  }

  const isPino = typeof sample[0]?.level === 'number';
  // Where a record has both, pino's own comes last, and that of most others first.
  const names = Object.keys(sample.find(({ msg, message }) => msg && message) ?? {});
  const isMsgOwn = isPino || names.indexOf('msg') < names.indexOf('message');
  // pino names a child logger in the very place of a user's field.
  const isLogger = (key: Key): boolean =>
    sample.length < 2 ||
    !EVERYDAY_KEYS.includes(key.name) ||
    (isPino && key.name === 'name') ||
    valuesOf(key).length > sample.length / 2;
  return {
    time: likeliestFirst(KEYS.time, isLikeTime),
    level: likeliestFirst(KEYS.level, isLikeLevel),
    message: likeliestFirst([...(isMsgOwn ? keys('msg') : []), ...KEYS.message]),
    logger: KEYS.logger.filter(isLogger),
  };
}

/** Takes the value under a key out of the fields, if `read` makes something of it. */
function takeKey<Value>(
  fields: Fields,
  { name, parent, child }: Key,
  read: (value: unknown) => Value | undefined,
): Value | undefined {
  const raw = fields[name];
  if (raw !== undefined) {
    const value = read(raw);
    // Deleting would make the object a slow one. `remaining` leaves the key out.
    if (value !== undefined) fields[name] = undefined;
    return value;
  }
  const inner = parent && fields[parent];
  if (!parent || !child || !isObject(inner)) return;
  const value = takeKey(inner, child, read);
  if (value !== undefined) fields[parent] = remaining(inner);
  return value;
}

/** Takes out the first of the keys whose value `read` makes something of. */
export function take<Value>(
  fields: Fields,
  among: Key[],
  read: (value: unknown, key: string) => Value | undefined,
): Value | undefined {
  for (const key of among) {
    if (fields[key.name] === undefined && !(key.parent && fields[key.parent])) continue;
    const value = takeKey(fields, key, (raw) => read(raw, key.name));
    if (value !== undefined) return value;
  }
  return undefined;
}

/** The fields that have not been taken, or undefined if there are none. */
export function remaining(fields: Fields): Fields | undefined {
  let rest: Fields | undefined;
  for (const key in fields) {
    const value = fields[key];
    if (value === undefined) continue;
    rest ??= {};
    // Assigned, this key would set the prototype.
    if (key === '__proto__') Object.defineProperty(rest, key, { value, enumerable: true });
    else rest[key] = value;
  }
  return rest;
}

/** For `take`: a string, and nothing else. */
export const asString = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;
