import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { failure, warn } from '../collector/trouble.js';
import { harmless } from '../layouts/harmless.js';
import {
  identifyMap,
  isMapPath,
  linkScript,
  type MapIdentity,
  MAX_MAP_BYTES,
  parseMap,
} from '../reading/stacks/map-identity.js';
import { findCollector, REMOTE_OPTIONS, REMOTE_USAGE } from './remote.js';

export const usage = `Usage: logspool maps FOLDER [URL] --version V [options]

Gives a build's source maps to a collector, so that its readers see stacks in terms of the source.

  FOLDER             the build's output, such as dist
  --version V        the release, as the app gives it in configure({ app: { version } })
${REMOTE_USAGE}`;

const OPTIONS = { ...REMOTE_OPTIONS, version: { type: 'string' } } as const;
const SCRIPT = /\.[cm]?js$/i;
const WEB_ADDRESS = /^https?:\/\//;

/** The paths of a build's files, within its folder. */
async function filesOf(folder: string): Promise<string[]> {
  const names = await readdir(folder, { recursive: true }).catch((error: unknown) => {
    throw failure(`can't read the folder ${folder}`, error);
  });
  const paths: string[] = [];
  for (const name of names.filter((it) => isMapPath(it) || SCRIPT.test(it)).sort()) {
    const stats = await stat(join(folder, name)).catch(() => undefined);
    if (stats?.isFile()) paths.push(name.replaceAll('\\', '/'));
  }
  return paths;
}

async function identify(folder: string, path: string): Promise<MapIdentity> {
  const { size } = await stat(join(folder, path));
  if (size > MAX_MAP_BYTES) throw new Error(`${path} is over the limit of ${MAX_MAP_BYTES} bytes.`);
  return identifyMap(path, parseMap(path, await readFile(join(folder, path), 'utf8')));
}

/** `logspool maps`. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [folder, ...others] = positionals.filter((argument) => !WEB_ADDRESS.test(argument));
  const { version } = values;
  if (!folder || others.length) throw new Error("give one folder, the build's output");
  if (!version)
    throw new Error('give the release with --version, as the app has it in app.version');
  const { url, ask } = await findCollector(
    positionals.filter((it) => WEB_ADDRESS.test(it)),
    values,
  );

  const paths = await filesOf(folder);
  const mapPaths = paths.filter(isMapPath);
  if (!mapPaths.length)
    throw new Error(`${folder} holds no source map (*.map); have the build write them`);
  const maps: MapIdentity[] = [];
  for (const path of mapPaths) {
    const map = await identify(folder, path).catch((error: Error) => warn(error.message));
    if (map) maps.push(map);
  }
  for (const path of paths.filter((it) => SCRIPT.test(it))) {
    linkScript(maps, path, await readFile(join(folder, path), 'utf8'));
  }

  for (const { path, scripts } of maps) {
    const query = new URLSearchParams({ version, path });
    for (const script of scripts) query.append('script', script);
    await ask(`api/maps?${query}`, { method: 'POST', body: await readFile(join(folder, path)) });
  }
  const amount = `${maps.length} source ${maps.length === 1 ? 'map' : 'maps'}`;
  console.log('%s', harmless(`Gave ${amount} of release ${version} to ${url}`));
  const leftOut = mapPaths.length - maps.length;
  if (leftOut) throw new Error(`${leftOut} of ${mapPaths.length} could not be read`);
}
