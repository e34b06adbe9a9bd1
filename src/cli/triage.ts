// `logspool resolve`, `ignore`, `reopen`, `ticket` and `test-alert`.
import { parseArgs } from 'node:util';
import { harmless } from '../layouts/harmless.js';
import type { AlertChannelRow, StateChange } from '../protocol/alerts-api.js';
import type { Command } from './command.js';
import { type Ask, findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';

const isUrl = (argument: string): boolean => /^https?:\/\//.test(argument);

/** A command that does the same for each kind of error that is named. */
function kindCommand(
  name: string,
  about: string,
  act: (id: string, ask: Ask) => Promise<string>,
): Command {
  return {
    usage: `Usage: logspool ${name} ID... [URL] [options]

${about}

  ID                 a kind of error, as logspool errors lists it
${REMOTE_USAGE}`,

    async run(args) {
      const { values, positionals } = parseArgs({
        args,
        options: REMOTE_OPTIONS,
        allowPositionals: true,
      });
      const ids = positionals.filter((argument) => !isUrl(argument));
      if (!ids.length)
        throw new Error('give the id of a kind of error; logspool errors lists them');
      const { ask } = await findCollector(positionals.filter(isUrl), values);
      for (const id of ids) console.log('%s', harmless(await act(id, ask)));
    },
  };
}

function stateCommand(name: string, state: StateChange['state'], about: string): Command {
  return kindCommand(name, about, async (id, ask) => {
    const response = await ask('api/errors', {
      method: 'POST',
      body: JSON.stringify({ id, state }),
    });
    const change = (await response.json()) as StateChange;
    return `${change.id} is ${change.state}`;
  });
}

export const resolve = stateCommand(
  'resolve',
  'resolved',
  'Marks a kind of error as fixed. It has regressed when a later release has it.',
);

export const ignore = stateCommand(
  'ignore',
  'ignored',
  'Keeps a kind of error out of the list and out of alerts, in every release.',
);

export const reopen = stateCommand('reopen', 'open', 'Puts a kind of error back on the list.');

export const ticket = kindCommand(
  'ticket',
  'Prints a kind of error as Markdown: its numbers, its stack with the code, and the steps before it.',
  async (id, ask) =>
    (await (await ask(`api/errors/markdown?${new URLSearchParams({ id })}`)).text()).trimEnd(),
);

export const testAlert: Command = {
  usage: `Usage: logspool test-alert [URL] [options]

Has a collector send a test message to its webhook and by mail.

${REMOTE_USAGE}`,

  async run(args) {
    const { values, positionals } = parseArgs({
      args,
      options: REMOTE_OPTIONS,
      allowPositionals: true,
    });
    const { ask } = await findCollector(positionals, values);
    const rows = (await (
      await ask('api/alerts/test', { method: 'POST' })
    ).json()) as AlertChannelRow[];
    for (const { channel, problem } of rows)
      console.log('%s', harmless(`${channel}: ${problem ?? 'sent'}`));
    if (rows.some(({ problem }) => problem)) throw new Error('a test alert could not be sent');
  },
};
