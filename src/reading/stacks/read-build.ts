import {
  identifyMap,
  isMapPath,
  linkScript,
  type MapIdentity,
  MAX_MAP_BYTES,
  parseMap,
} from './map-identity.js';

/** A file of a build, on a disk, in a bundler's memory or dropped on a page. */
export interface BuildFile {
  /** Its path inside the build's folder. */
  path: string;
  size: number;
  text(): Promise<string>;
  /** It was given as a map, whatever its name. */
  isMap?: boolean;
}

/** A source map, and the scripts that it belongs to. */
export interface BuildMap extends MapIdentity {
  text: string;
}

/** A build's maps, and a sentence for each one that could not be read. */
export interface Build {
  maps: BuildMap[];
  problems: string[];
}

/** Whether a file's name is that of a script. */
export const isScriptPath = (path: string): boolean => /\.[cm]?js$/i.test(path);

async function readMap(file: BuildFile): Promise<BuildMap> {
  if (file.size > MAX_MAP_BYTES) {
    throw new Error(`${file.path} is larger than the limit of ${MAX_MAP_BYTES / 2 ** 20} MB.`);
  }
  const text = await file.text();
  return { ...identifyMap(file.path, parseMap(file.path, text)), text };
}

/** Reads the maps among `files`, and ties each script to the map that its last comments name. */
export async function readBuild(files: readonly BuildFile[]): Promise<Build> {
  const build: Build = { maps: [], problems: [] };
  const note = (error: Error): void => void build.problems.push(error.message);
  for (const file of files.filter(({ path, isMap }) => isMap || isMapPath(path))) {
    await readMap(file).then((map) => build.maps.push(map), note);
  }
  if (!build.maps.length) return build;
  for (const file of files.filter(({ path, size }) => isScriptPath(path) && size < MAX_MAP_BYTES)) {
    await file.text().then((text) => linkScript(build.maps, file.path, text), note);
  }
  return build;
}
