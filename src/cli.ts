#!/usr/bin/env node
import type { Command } from './cli/command.js';
import { describe } from './collector/errors.js';
import { harmless } from './layouts/harmless.js';

interface Listed {
  summary: string;
  load(): Promise<Command>;
}

const command = (summary: string, load: Listed['load']): Listed => ({ summary, load });
const lists = (): Promise<Record<'sessions' | 'errors' | 'reports', Command>> =>
  import('./cli/lists.js');
const triage = (): Promise<
  Record<'resolve' | 'ignore' | 'reopen' | 'ticket' | 'testAlert', Command>
> => import('./cli/triage.js');

const COMMANDS = new Map(
  Object.entries({
    collect: command(
      'take the records that pages ship, and pass them on',
      () => import('./cli/collect.js'),
    ),
    tail: command("follow a collector's records", () => import('./cli/tail.js')),
    search: command("search a collector's records", () => import('./cli/search.js')),
    sessions: command("find a user's sessions", async () => (await lists()).sessions),
    errors: command('list the kinds of error', async () => (await lists()).errors),
    resolve: command('mark a kind of error as fixed', async () => (await triage()).resolve),
    ignore: command('hide a kind of error for good', async () => (await triage()).ignore),
    reopen: command('put a kind of error back on the list', async () => (await triage()).reopen),
    ticket: command('print a kind of error as Markdown', async () => (await triage()).ticket),
    releases: command('list releases, or check the newest', () => import('./cli/releases.js')),
    'test-alert': command('send a test alert', async () => (await triage()).testAlert),
    reports: command('list the reports that users sent', async () => (await lists()).reports),
    export: command('save a session or a report as a zip', () => import('./cli/export.js')),
    maps: command("give a release's source maps to a collector", () => import('./cli/maps.js')),
    order: command(
      "change a page's levels, or pull what it stored",
      () => import('./cli/order.js'),
    ),
    erase: command("remove a user's or a session's records", () => import('./cli/erase.js')),
    'upgrade-clickhouse': command(
      "bring a ClickHouse table up to today's",
      () => import('./cli/upgrade-clickhouse.js'),
    ),
    view: command('open logs, exports or folders in the viewer', () => import('./cli/view.js')),
    cat: command('print, filter, merge or follow logs', () => import('./cli/cat.js')),
  }),
);

const USAGE = `Usage: logspool <command> [options]

${Array.from(COMMANDS, ([name, { summary }]) => `  ${name.padEnd(20)}${summary}`).join('\n')}

logspool <command> --help gives a command's options.`;

const isHelp = (arg: string): boolean => arg === '--help' || arg === '-h';

async function version(): Promise<string> {
  const { readFile } = await import('node:fs/promises');
  const manifest = await readFile(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

async function main([name = '--help', ...args]: string[]): Promise<void> {
  if (name === 'help') return main([...args.slice(0, 1), '--help']);
  if (isHelp(name)) return console.log(USAGE);
  if (name === '--version' || name === '-v') return console.log(await version());
  const listed = COMMANDS.get(name);
  if (!listed)
    throw new Error(`there is no command ${name}; use ${[...COMMANDS.keys()].join(', ')}`);
  const { usage, run } = await listed.load();
  return args.some(isHelp) ? console.log(usage.trimEnd()) : run(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error('logspool: %s', harmless(describe(error).replace(/^logspool: /, '')));
  process.exitCode = 1;
});
