import { toEvent } from '../collector/delivery/to-event.js';
import { harmless } from '../layouts/harmless.js';
import { patternLayout } from '../layouts/pattern-layout.js';
import { toLevel } from '../options/to-level.js';
import { pageState } from '../platform/page-state.js';
import { asText } from '../reading/files/to-record.js';
import { SEVERITIES, severityOf } from '../reading/levels.js';
import { createMatcher } from '../reading/query/matcher.js';
import { isWithin, searchText } from '../reading/query/search-text.js';
import type { LogRecord } from '../record/record.js';

const DEFAULT_PATTERN = '%d %-5p %c - %m';
/** By severity: dim, dim, plain, yellow, red, bold red. */
const COLOUR_CODES = ['2', '2', '', '33', '31', '1;31'];

/** The options of `printRecords`, for `parseArgs`. */
export const PRINT_OPTIONS = {
  level: { type: 'string' },
  logger: { type: 'string', multiple: true },
  session: { type: 'string' },
  grep: { type: 'string' },
  pattern: { type: 'string' },
  json: { type: 'boolean' },
  color: { type: 'string' },
} as const;

/** The help for `PRINT_OPTIONS`. */
export const PRINT_USAGE = `  --level LEVEL      only this level and above
  --logger NAME      only this logger and those below it (may be repeated)
  --session ID       only this session
  --grep REGEX       only records that match, in any letter case
  --pattern PATTERN  a log4j conversion pattern, such as '%d{ABSOLUTE} %p %X{user} %m %data%n'
  --json             one JSON object a line
  --color WHEN       auto (default), always or never`;

/** What `parseArgs` makes of `PRINT_OPTIONS`. */
export interface PrintOptions {
  level?: string;
  logger?: string[];
  session?: string;
  grep?: string;
  pattern?: string;
  json?: boolean;
  color?: string;
}

function filterOf({ level, logger, session, grep }: PrintOptions): (record: LogRecord) => boolean {
  const least = toLevel(level ?? 'all', '--level').value;
  const matcher = createMatcher(grep ?? '', true);
  const matches = (record: LogRecord): boolean => {
    if (matcher.test(searchText(record))) return true;
    if (matcher.fault?.()) throw new Error(matcher.fault());
    return false;
  };
  return (record) =>
    SEVERITIES[severityOf(record.level)]!.value >= least &&
    (!logger || logger.some((ancestor) => isWithin(record.logger, ancestor))) &&
    (session === undefined || record.session === session) &&
    (!grep || matches(record));
}

function formatterOf({ pattern, json }: PrintOptions): (record: LogRecord) => string {
  if (json && pattern !== undefined) throw new Error('Give --json or --pattern, not both.');
  if (json) return asText;
  const layout = patternLayout(pattern ?? `${DEFAULT_PATTERN}%n`);
  let startTime: number | undefined;
  return (record) => {
    // Other tools write null for what a record lacks.
    const { data, error } = record;
    const event = toEvent({ ...record, data: data ?? undefined, error: error ?? undefined });
    // Makes %r count from the first record, not from the start of this process.
    pageState().startTime = startTime ??= event.time;
    if (pattern !== undefined) return layout(event).replace(/\n$/, '');
    const message = [record.message, event.dataJson, event.mdcJson && `mdc=${event.mdcJson}`];
    const text = layout({ ...event, message: message.filter(Boolean).join(' ') });
    // Indented, so that no line of a message can pass for a record.
    return text.slice(0, -1).replace(/\r?\n\t?/g, '\n\t');
  };
}

function usesColour({ color = 'auto', json }: PrintOptions): boolean {
  if (!['auto', 'always', 'never'].includes(color)) {
    throw new Error(`--color must be auto, always or never, not "${harmless(color)}".`);
  }
  if (json) return false;
  return color === 'auto'
    ? !!process.stdout.isTTY && process.stdout.hasColors()
    : color === 'always';
}

/** Prints records, with nothing in them that a terminal would obey. Ends quietly if the reader leaves. */
export async function printRecords(
  batches: AsyncIterable<readonly LogRecord[]>,
  options: PrintOptions,
): Promise<void> {
  const passes = filterOf(options);
  const format = formatterOf(options);
  const isColoured = usesColour(options);
  const line = (record: LogRecord): string => {
    const text = harmless(format(record));
    const code = isColoured && COLOUR_CODES[severityOf(record.level)];
    return code ? `\x1b[${code}m${text}\x1b[0m\n` : `${text}\n`;
  };

  // Each write's callback gets its error; unheard, the same error as an event ends the process.
  process.stdout.on('error', () => {});
  for await (const records of batches) {
    const text = records.filter(passes).map(line).join('');
    if (!text) continue;
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) => {
      process.stdout.write(text, resolve);
    });
    if (error?.code === 'EPIPE') return;
    if (error) throw error;
  }
}
