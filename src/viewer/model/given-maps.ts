import { isMapPath } from '../../reading/stacks/map-identity.js';
import { type BuildFile, readBuild } from '../../reading/stacks/read-build.js';
import { SourceMaps } from '../../reading/stacks/source-maps.js';
import { plural } from '../components/format.js';
import type { PickedFile } from '../sources/picked-files.js';

/** Whether a file is a source map, by its name or else by its start. */
export async function isSourceMap({ file, isFound }: PickedFile): Promise<boolean> {
  if (isMapPath(file.name)) return true;
  const start = isFound || /\.(zip|gz|log)$/.test(file.name) ? '' : await file.slice(0, 100).text();
  return /^(\)\]\}'.*)?\s*\{\s*"version"\s*:\s*3\b/.test(start);
}

function buildFile({ file, path }: PickedFile, isMap: boolean): BuildFile {
  // The folder that was picked is the build's, and no part of a script's URL.
  return {
    path: path.slice(path.indexOf('/') + 1),
    size: file.size,
    text: () => file.text(),
    isMap,
  };
}

/** The source maps that the reader has given. */
export class GivenMaps extends SourceMaps {
  /** A script may be dropped after its map. */
  private lastMaps: BuildFile[] = [];

  /** Takes maps, and the scripts that name them. Returns what came of it, in words for the user. */
  async addBuild(mapFiles: PickedFile[], scripts: PickedFile[]): Promise<string> {
    if (mapFiles.length) this.lastMaps = mapFiles.map((file) => buildFile(file, true));
    const files = [...this.lastMaps, ...scripts.map((file) => buildFile(file, false))];
    const { maps, problems } = await readBuild(files);
    for (const { path, text, scripts } of maps) this.add(path, text, scripts);
    if (!maps.length)
      return problems[0] ?? 'These scripts came without source maps, which are .map files.';
    const loaded = maps.length > 1 ? plural(maps.length, 'source map') : maps[0]?.path;
    return [`Loaded ${loaded}.`, ...problems.slice(0, 1)].join(' ');
  }
}
