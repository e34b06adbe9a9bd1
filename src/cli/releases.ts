import { parseArgs } from 'node:util';
import { oneLine } from '../collector/one-line.js';
import { warn } from '../collector/errors.js';
import { harmless } from '../layouts/harmless.js';
import type { ReleaseRow } from '../protocol/collector-api.js';
import { baselineAmong, compareReleases, percent, vitalText } from './compare-releases.js';
import { findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';
import { toParameters } from './search-flags.js';
import { type Columns, table } from './terminal-table.js';

export const usage = `Usage: logspool releases [URL] [options]

Lists each app's releases, newest first, with the health of their sessions.

  --check            exit with 1 if the newest release is clearly worse than the one before
  --version V        only this release; with --check, the one to judge
  --app NAME         only this app
  --environment E    only this environment
  --from TIME        ISO 8601, or a while ago: 30m, 12h, 7d
  --to TIME          the same
  --limit N          the most releases of each app; default 20
  --json             one JSON object a line, with every field
${REMOTE_USAGE}`;

const text = { type: 'string' } as const;
const flag = { type: 'boolean' } as const;
const OPTIONS = {
  ...REMOTE_OPTIONS,
  ...{ app: text, environment: text, version: text, from: text, to: text, limit: text },
  ...{ check: flag, json: flag },
};
/** A check looks among this many of the app's releases for one to compare with. */
const MAX_SEARCHED = 200;
const MAX_LINE_CHARS = 500;

const shareWithout = (bad: number | null, sessions: number): string | undefined =>
  bad === null || !sessions ? undefined : percent(1 - bad / sessions);

const vital =
  (name: string) =>
  ({ vitals }: ReleaseRow) =>
    vitals[name] && vitalText(name, vitals[name].p75);

const COLUMNS: Columns<ReleaseRow> = {
  APP: ({ app }) => app,
  RELEASE: ({ version }) => version,
  SESSIONS: ({ sessions }) => sessions,
  USERS: ({ users }) => users,
  'NO ERROR': ({ errorSessions, sessions }) => shareWithout(errorSessions, sessions),
  'NO CRASH': ({ crashSessions, sessions }) => shareWithout(crashSessions, sessions),
  'NEW ERRORS': ({ newErrors }) => newErrors,
  LCP: vital('LCP'),
  INP: vital('INP'),
  CLS: vital('CLS'),
};

const nameOf = ({ app, version }: ReleaseRow): string => `${app} ${version}`.trim();

const say = (line: string): void => console.log('%s', oneLine(line, MAX_LINE_CHARS));

function list(rows: ReleaseRow[]): void {
  console.log('%s', rows.length ? table(rows, COLUMNS) : 'No releases match.');
  for (const row of rows) {
    if (row.withheld) say(`The shares of ${nameOf(row)} are withheld: ${row.withheld}`);
  }
}

/** Judges a release against the one before. */
function verdictOf(
  release: ReleaseRow,
  previous: ReleaseRow | undefined,
): { text: string; isWorse: boolean } {
  const name = nameOf(release);
  if (!previous)
    return { text: `${name} has no release before it to compare with.`, isWorse: false };
  const { worse, unknown } = compareReleases(release, previous);
  if (worse.length) {
    return {
      text: `${name} is worse than ${previous.version}: ${worse.join('; ')}.`,
      isWorse: true,
    };
  }
  const text = unknown
    ? `${name} can't be compared with ${previous.version}: ${unknown}`
    : `${name} is not clearly worse than ${previous.version}.`;
  return { text, isWorse: false };
}

/** `logspool releases`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { ask } = await findCollector(positionals, values);
  async function find(filters: Partial<typeof values>): Promise<ReleaseRow[]> {
    const parameters = toParameters(filters);
    if (filters.limit !== undefined) parameters.set('limit', filters.limit);
    return (await (await ask(`api/releases?${parameters}`)).json()) as ReleaseRow[];
  }

  const rows = await find(values.check ? { ...values, limit: '1' } : values);
  if (values.json) for (const row of rows) console.log('%s', harmless(JSON.stringify(row)));
  if (!values.check) return values.json ? undefined : list(rows);
  // A misspelt name must not open the gate.
  if (!rows.length) throw new Error('no release matches, so there is nothing to check');
  for (const release of rows) {
    const { app, version } = release;
    const all = await find({ ...values, app, version: undefined, limit: `${MAX_SEARCHED}` });
    const own = all.filter((row) => row.app === app);
    const index = own.findIndex((row) => row.version === version);
    const { text, isWorse } = verdictOf(
      release,
      baselineAmong(index < 0 ? [] : own.slice(index + 1)),
    );
    if (isWorse) process.exitCode = 1;
    (values.json ? warn : say)(text);
  }
}
