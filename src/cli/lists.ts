// `logspool sessions`, `logspool errors` and `logspool reports`.
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { harmless } from '../layouts/harmless.js';
import type { ErrorGroup, SessionRow, UploadRow } from '../protocol/collector-api.js';
import { asText } from '../reading/json-values.js';
import type { Command } from './command.js';
import { findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';
import { pagesOf, SEARCH_OPTIONS, SEARCH_USAGE } from './search-flags.js';
import { type Columns, table } from './terminal-table.js';

interface List<Row> {
  name: string;
  path: string;
  about: string;
  /** The flags that only this list takes. */
  ownOptions?: ParseArgsConfig['options'];
  columns: Columns<Row>;
}

const OPTIONS = {
  ...REMOTE_OPTIONS,
  ...SEARCH_OPTIONS,
  json: { type: 'boolean' },
} as const;

const toSeconds = (time: string): string => time.replace(/\.\d+Z$/, 'Z');

const mdcText = ({ mdc = {} }: Pick<SessionRow, 'mdc'>): string =>
  Object.entries(mdc)
    .map(([key, value]) => `${key}=${asText(value)}`)
    .join(' ');

function listCommand<Row>({ name, path, about, ownOptions, columns }: List<Row>): Command {
  return {
    usage: `Usage: logspool ${name} [URL] [options]

${about}

${SEARCH_USAGE}
  --json             one JSON object a line, with every field
${REMOTE_USAGE}`,

    async run(args) {
      const options = { ...ownOptions, ...OPTIONS };
      const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
      const { ask } = await findCollector(positionals, values);
      const read = async (response: Response): Promise<Row[]> => (await response.json()) as Row[];
      const rows: Row[] = [];
      for await (const page of pagesOf({ ask, path, read }, values)) rows.push(...page);
      if (values.json) for (const row of rows) console.log('%s', harmless(JSON.stringify(row)));
      else console.log('%s', rows.length ? table(rows, columns) : `No ${name} match.`);
    },
  };
}

export const sessions = listCommand<SessionRow>({
  name: 'sessions',
  path: 'api/sessions',
  about: 'Lists the sessions in which a record matches, last heard from first.',
  columns: {
    SESSION: ({ id }) => id,
    START: ({ start }) => toSeconds(start),
    RECORDS: ({ count }) => count,
    ERRORS: ({ errors }) => errors,
    RELEASE: ({ app }) => asText(app?.version),
    BROWSER: ({ browser }) => browser,
    MDC: mdcText,
  },
});

export const errors = listCommand<ErrorGroup>({
  name: 'errors',
  path: 'api/errors',
  about: `Lists the kinds of error that need attention, hangs and crashes included.

  --state STATE      open, regressed, resolved, ignored or all; default: the first two
  --sort ORDER       count (default), users, new or recent
  --noise            also errors that are not the app's own, such as an extension's`,
  ownOptions: { state: { type: 'string' }, sort: { type: 'string' }, noise: { type: 'boolean' } },
  columns: {
    ID: ({ id }) => id,
    STATE: ({ state }) => state,
    COUNT: ({ count }) => count,
    SESSIONS: ({ sessions }) => sessions,
    USERS: ({ users }) => users,
    LAST: ({ last }) => toSeconds(last),
    APP: ({ app }) => app,
    RELEASES: ({ versions }) => [...new Set([versions[0], versions.at(-1)])].join(' to '),
    PLACE: ({ place }) => place && `${place.source}:${place.line}`,
    ERROR: ({ name, message }) => `${name}: ${message}`,
  },
});

export const reports = listCommand<UploadRow>({
  name: 'reports',
  path: 'api/uploads',
  about: `Lists the reports that users sent, newest first. --text looks in the note.

  --reference CODE   the code that the user quotes, such as 7KQ4-M2XP`,
  ownOptions: { reference: { type: 'string' } },
  columns: {
    ID: ({ id }) => id,
    ARRIVED: ({ time }) => toSeconds(time),
    REFERENCE: ({ reference }) => reference,
    SESSION: ({ session }) => session,
    MDC: mdcText,
    NOTE: ({ note }) => note,
  },
});
