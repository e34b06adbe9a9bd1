// What the common loggers and schemas call the parts of a record. The first that is found is taken,
// so a name that only a logger would use comes before one that a user's field may have too.
import { type Fields, isObject } from '../../json-values.js';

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
export type MainKeys = Pick<typeof KEYS, 'time' | 'level' | 'message'>;

/** Serilog's compact format marks its own keys, and leaves out the level if that is Information. */
export const COMPACT_KEYS: MainKeys = {
  time: keys('@t'),
  level: keys('@l'),
  message: keys('@m @mt'),
};

/** The keys in the order that suits a log: a logger's own are in every record, and a user's in some. */
export function keysFor(sample: Fields[]): MainKeys {
  const usualFirst = (all: Key[]): Key[] => {
    const isUsual = ({ name, parent = name }: Key): boolean =>
      sample.every((fields) => (fields[name] ?? fields[parent]) !== undefined);
    return [...all.filter(isUsual), ...all.filter((key) => !isUsual(key))];
  };
  const message = usualFirst(KEYS.message);
  // Where every record has both, pino's own comes last, and that of most others first.
  const [first = {}] = sample;
  const names = Object.keys(first);
  const isMsgOwn =
    sample.every(({ msg }) => msg !== undefined) &&
    (typeof first.level === 'number' || names.indexOf('msg') < names.indexOf('message'));
  return {
    time: usualFirst(KEYS.time),
    level: usualFirst(KEYS.level),
    message: isMsgOwn ? [...keys('msg'), ...message] : message,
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
