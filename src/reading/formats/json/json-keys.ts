// What the common loggers and schemas call the parts of a record. The first that is found is taken.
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
  time: keys(`time timestamp @timestamp ts @t Timestamp timeMillis instant asctime datetime date
    created startTime eventTime __REALTIME_TIMESTAMP t.$date Time T _time timeStamp`),
  level:
    keys(`level_name levelname level.levelStr level.name level log.level severity @l Level LogLevel
    severityText severity_text SeverityText loglevel logLevel log_level lvl @level PRIORITY levelno L`),
  status: keys('status'),
  levelNumber: keys(
    'levelValue level_value levelno level.level level.value level.no severityNumber severity_number level',
  ),
  logger: keys(`logger logger_name loggerName log.logger logger.name name category categoryName
    Category SourceContext Properties.SourceContext channel target SYSLOG_IDENTIFIER N`),
  message:
    keys(`formattedMessage message msg @m RenderedMessage Message short_message MESSAGE @message
    textPayload jsonPayload.message jsonPayload.msg fields.message @mt MessageTemplate body Body event log M _msg text`),
  thread: keys('thread thread_name threadName process.thread.name'),
  mdc: keys('mdc contextMap'),
  ndc: keys('ndc contextStack'),
  error: keys('error err exception thrown throwable Exception @x exc_info'),
  stack: keys('stack stack_trace stacktrace stackTrace full_message'),
  errorName: keys('error.type exception.type'),
  errorMessage: keys('error.message exception.message'),
  errorStack: keys('error.stack_trace exception.stacktrace'),
};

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
