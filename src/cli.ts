#!/usr/bin/env node
import { describe } from './collector/trouble.js';
import { harmless } from './layouts/harmless.js';

interface Command {
  usage: string;
  run(args: string[]): Promise<void>;
}

const COMMANDS: Record<string, [summary: string, load: () => Promise<Command>]> = {
  collect: ['take the records that pages ship, and pass them on', () => import('./cli/collect.js')],
  tail: ["follow a collector's records", () => import('./cli/tail.js')],
  order: ["change one session's levels, or roll its file", () => import('./cli/order.js')],
  view: ['open an export or an NDJSON file in the viewer', () => import('./cli/view.js')],
  cat: ['print an export or an NDJSON file', () => import('./cli/cat.js')],
};

const USAGE = `Usage: logspool <command> [options]

${Object.entries(COMMANDS)
  .map(([name, [summary]]) => `  ${name.padEnd(9)}${summary}`)
  .join('\n')}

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
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new Error(`there is no command ${name}; use ${Object.keys(COMMANDS).join(', ')}`);
  }
  const { usage, run } = await COMMANDS[name]![1]();
  return args.some(isHelp) ? console.log(usage.trimEnd()) : run(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error('logspool: %s', harmless(describe(error).replace(/^logspool: /, '')));
  process.exitCode = 1;
});
