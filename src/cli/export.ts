import { writeFile } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import { findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';

export const usage = `Usage: logspool export [URL] [options]

Saves a zip from a collector, which logspool view and logspool cat open.

  --session ID       all that the collector holds of this session
  --report ID        a report as its user sent it; logspool reports lists them
  --out FILE         default logspool-ID.zip
${REMOTE_USAGE}`;

const text = { type: 'string' } as const;
const OPTIONS = { ...REMOTE_OPTIONS, session: text, report: text, out: text } as const;

/** `logspool export`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { session, report } = values;
  const id = session ?? report;
  if (!id || (session && report)) throw new Error('give --session or --report');
  const { ask } = await findCollector(positionals, values);
  const route = session ? 'api/export?session=' : 'api/uploads?id=';
  const zip = await (await ask(route + encodeURIComponent(id))).arrayBuffer();
  const path = values.out ?? `logspool-${id.replace(/[^\w-]/g, '_')}.zip`;
  await writeFile(path, Buffer.from(zip));
  console.log('Saved %s', path);
}
