import { parseArgs } from 'node:util';
import { warn } from '../collector/errors.js';
import { harmless } from '../layouts/harmless.js';
import { readBuildAt } from './logs/read-maps.js';
import { REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';
import { uploadMaps } from './upload-maps.js';

export const usage = `Usage: logspool maps FOLDER [URL] --version V [options]

Gives a build's source maps to a collector, so that it groups errors and shows stacks by the source.

  FOLDER             the build's output, such as dist
  --version V        the release, as the app gives it in configure({ app: { version } })
  --app NAME         the app, as in app.name; without it, the maps fit any app with that release
${REMOTE_USAGE}

The token that may only add maps will do, as --token or LOGSPOOL_MAPS_TOKEN.`;

const OPTIONS = {
  ...REMOTE_OPTIONS,
  version: { type: 'string' },
  app: { type: 'string' },
} as const;
const WEB_ADDRESS = /^https?:\/\//;

/** `logspool maps`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [folder, ...others] = positionals.filter((argument) => !WEB_ADDRESS.test(argument));
  const { version } = values;
  if (!folder || others.length) throw new Error("give one folder, the build's output");
  if (!version)
    throw new Error('give the release with --version, as the app has it in app.version');

  const { maps, problems } = await readBuildAt(folder);
  problems.forEach(warn);
  const urls = positionals.filter((argument) => WEB_ADDRESS.test(argument));
  const url = await uploadMaps(maps, { ...values, urls });
  const amount = `${maps.length} source ${maps.length === 1 ? 'map' : 'maps'}`;
  console.log('%s', harmless(`Gave ${amount} of release ${version} to ${url}`));
  if (problems.length) {
    throw new Error(`${problems.length} of ${maps.length + problems.length} could not be read`);
  }
}
