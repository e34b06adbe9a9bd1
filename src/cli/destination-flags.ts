import * as collector from '../collector/index.js';
import { patternLayout } from '../layouts/pattern-layout.js';
import { isWithin } from '../reading/query/search-text.js';
import type { Filter } from '../record/filter.js';

type Values = Record<string, string | boolean | (string | boolean)[] | undefined>;

interface Kind {
  create(options: never): collector.Destination;
  /** The option that `--<kind>` itself sets. */
  main?: string;
  /** The other options. Each is the flag `--<kind>-<option>`. */
  options: string;
}

const KINDS: Record<string, Kind> = {
  file: {
    create: collector.fileDestination,
    main: 'file',
    options: 'maxFileSize maxBackups datePattern fileNamePattern',
  },
  postgres: { create: collector.postgresDestination, main: 'url', options: 'table sql' },
  clickhouse: { create: collector.clickHouseDestination, main: 'url', options: 'table' },
  syslog: {
    create: collector.syslogDestination,
    main: 'url',
    options: 'framing ca cert key facility appName hostname maxMessageSize',
  },
  amqp: { create: collector.amqpDestination, main: 'url', options: 'queue exchange' },
  mail: {
    create: collector.mailDestination,
    main: 'url',
    options: 'from to cc bcc replyTo subject trigger context interval',
  },
  tcp: { create: collector.tcpStreamDestination, main: 'port', options: 'host token' },
  console: { create: collector.consoleDestination, options: '' },
};

const NUMBERS = ['port', 'maxBackups', 'context', 'interval'];

export const DESTINATION_USAGE = `Destinations (a URL may also come from LOGSPOOL_POSTGRES and so on)
  --config FILE             the appenders of a log4j file; its variables are the environment's
  --file PATH               --file-max-file-size, -max-backups, -date-pattern, -file-name-pattern
  --postgres URL            --postgres-table, -sql
  --clickhouse URL          --clickhouse-table
  --syslog tcp|tls|udp://HOST
                            --syslog-framing length|newline, -ca, -cert, -key, -facility,
                            -app-name, -hostname, -max-message-size
  --amqp URL                --amqp-queue, -exchange
  --mail smtp://HOST        --mail-from, -to, -cc, -bcc, -reply-to, -subject, -trigger,
                            -context, -interval
  --tcp PORT                a live stream; --tcp-host, -token
  --console                 the standard output
  --KIND-threshold LEVEL    for any of them: only this level and above
  --KIND-logger NAME        only this logger and those below it; repeatable
  --KIND-exclude TEXT       no record whose message holds this; repeatable
  --KIND-pattern PATTERN    the layout, such as '%d %-5p %c - %m%n'`;

export const toKebabCase = (name: string): string => name.replace(/[A-Z]/g, '-$&').toLowerCase();

const optionsOf = (kind: Kind): string[] => `threshold ${kind.options}`.trim().split(' ');

/** For `parseArgs`. */
export const destinationFlags = (): Record<
  string,
  { type: 'string' | 'boolean'; multiple?: boolean }
> =>
  Object.fromEntries(
    Object.entries(KINDS).flatMap(([name, kind]) => [
      // Taken as a list, so that a second one is an error and doesn't replace the first.
      [name, { type: kind.main ? 'string' : 'boolean', multiple: true }],
      ...['pattern', ...optionsOf(kind)].map((option) => [
        `${name}-${toKebabCase(option)}`,
        { type: 'string' },
      ]),
      ...['logger', 'exclude'].map((option) => [
        `${name}-${option}`,
        { type: 'string', multiple: true },
      ]),
    ]),
  );

function toFilter(loggers: string[] | undefined, excluded: string[] = []): Filter {
  return ({ logger, message }) =>
    (loggers?.some((ancestor) => isWithin(logger, ancestor)) ?? true) &&
    !excluded.some((text) => message.includes(text));
}

function create(name: string, kind: Kind, main: unknown, values: Values): collector.Destination {
  const flag = <Value>(option: string): Value | undefined =>
    values[`${name}-${toKebabCase(option)}`] as Value | undefined;
  const given = optionsOf(kind).map((option): [string, unknown] => [option, flag(option)]);
  if (kind.main) given.push([kind.main, main]);
  const options = Object.fromEntries(
    given.map(([option, value]) => [
      option,
      NUMBERS.includes(option) && /^\d+$/.test(`${value}`) ? Number(value) : value,
    ]),
  );
  try {
    const pattern = flag<string>('pattern');
    const layout = pattern === undefined ? pattern : patternLayout(pattern);
    return kind.create({
      ...options,
      layout,
      filters: [toFilter(flag('logger'), flag('exclude'))],
    } as never);
  } catch (error) {
    const toFlag = (_: string, option: string): string =>
      option === kind.main ? `--${name}` : `--${name}-${toKebabCase(option)}`;
    (error as Error).message = (error as Error).message.replace(
      /^logspool: (?:\w+\.)?(\w+)(?= must)/,
      toFlag,
    );
    throw error;
  }
}

/** The destinations that flags and the environment ask for. */
export function readDestinationFlags(values: Values): collector.Destination[] {
  return Object.entries(KINDS).flatMap(([name, kind]) => {
    const fromEnvironment = kind.main === 'url' && process.env[`LOGSPOOL_${name.toUpperCase()}`];
    const [main = fromEnvironment || undefined, second] = (values[name] ?? []) as unknown[];
    if (second !== undefined)
      throw new Error(`--${name} is given twice; for two of a kind, use --config`);
    if (main !== undefined) return create(name, kind, main, values);
    const stray = Object.keys(values).find((flag) => flag.startsWith(`${name}-`));
    if (stray) throw new Error(`--${stray} needs --${name}`);
    return [];
  });
}
