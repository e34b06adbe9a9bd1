import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { attempt } from '../../platform/attempt.js';
import {
  type Build,
  type BuildFile,
  type BuildMap,
  readBuild,
} from '../../reading/stacks/read-build.js';
import { atPath } from './find-files.js';

export type MapFile = BuildMap;

function buildFile(place: string, path: string): BuildFile[] {
  const stats = attempt(() => statSync(place));
  const text = async (): Promise<string> => atPath(place, () => readFileSync(place, 'utf8'));
  return stats?.isFile() ? [{ path: path.replaceAll('\\', '/'), size: stats.size, text }] : [];
}

function filesAt(given: string): BuildFile[] {
  if (!atPath(given, () => statSync(given)).isDirectory()) {
    return buildFile(given, basename(given)).map((file) => ({ ...file, isMap: true }));
  }
  return filesIn(given, '');
}

/** Hidden folders count, since builds go to `.next` and `.output`. Installed packages don't. */
function filesIn(root: string, folder: string): BuildFile[] {
  const place = join(root, folder);
  const entries = atPath(place, () => readdirSync(place, { withFileTypes: true }));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return buildFile(join(root, path), path);
    return /^(node_modules|\.git)$/.test(entry.name) ? [] : filesIn(root, path);
  });
}

/** Reads a source map, or those in a build's folder. Rejects if there is none. */
export async function readBuildAt(given: string): Promise<Build> {
  const build = await readBuild(filesAt(given));
  if (build.maps.length || build.problems.length) return build;
  throw new Error(`${given} holds no source maps (*.map); have the build write them.`);
}

/** The source maps that `--maps` names. Rejects if one of them can't be read. */
export async function readMaps(paths: string[] = []): Promise<MapFile[]> {
  const builds = await Promise.all(paths.map(readBuildAt));
  const [problem] = builds.flatMap(({ problems }) => problems);
  if (problem) throw new Error(problem);
  return builds.flatMap(({ maps }) => maps);
}
