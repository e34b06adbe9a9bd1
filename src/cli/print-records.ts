import { harmless } from '../layouts/harmless.js';
import { levelNamed, severityOf } from '../reading/levels.js';
import { recordTest } from '../reading/query/conditions.js';
import { searchText } from '../reading/query/search-text.js';
import type { ReadRecord } from '../reading/read-record.js';
import type { Level } from '../record/level.js';
import { defaultFormat, type Format, patternFormat } from './logs/format-record.js';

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
  level?: string | Level;
  logger?: string[];
  session?: string;
  grep?: string;
  pattern?: string;
  json?: boolean;
  color?: string;
}

async function filterOf(options: PrintOptions): Promise<(record: ReadRecord) => boolean> {
  const { level, logger: loggers = [], session, grep } = options;
  const passes = recordTest({
    level: typeof level === 'string' ? levelNamed(level, '--level') : level,
    loggers,
    hiddenLoggers: [],
    mdc: [],
    session,
  });
  if (!grep) return passes;
  const { createMatcher } = await import('../reading/query/matcher.js');
  const matcher = createMatcher(grep, true);
  return (record) => passes(record) && matcher.test(searchText(record));
}

function formatOf({ pattern, json }: PrintOptions): Format {
  if (json && pattern !== undefined) throw new Error('Give --json or --pattern, not both.');
  if (json) return (record) => JSON.stringify(record);
  return pattern === undefined ? defaultFormat() : patternFormat(pattern);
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
  batches: AsyncIterable<readonly ReadRecord[]>,
  options: PrintOptions,
  beforePrint?: () => void,
): Promise<void> {
  const passes = await filterOf(options);
  const format = formatOf(options);
  const isColoured = usesColour(options);
  const line = (record: ReadRecord): string => {
    const text = harmless(format(record));
    const code = isColoured && COLOUR_CODES[severityOf(record.level, record.levelValue)];
    return code ? `\x1b[${code}m${text}\x1b[0m\n` : `${text}\n`;
  };

  // Each write's callback gets its error; unheard, the same error as an event ends the process.
  process.stdout.on('error', () => {});
  for await (const records of batches) {
    const text = records.filter(passes).map(line).join('');
    if (!text) continue;
    beforePrint?.();
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) => {
      process.stdout.write(text, resolve);
    });
    if (error?.code === 'EPIPE') return;
    if (error) throw error;
  }
}
