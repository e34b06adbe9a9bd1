import { readFileSync, statSync } from 'node:fs';
import { basename, relative } from 'node:path';
import {
  identifyMap,
  isMapPath,
  linkScript,
  MAX_MAP_BYTES,
  parseMap,
} from '../../reading/stacks/map-identity.js';
import { atPath, filesBelow } from './find-files.js';

/** A source map, with its path inside the build's folder and the scripts that it belongs to. */
export interface MapFile {
  path: string;
  text: string;
  scripts: string[];
}

function textAt(path: string): string {
  if (atPath(path, () => statSync(path)).size > MAX_MAP_BYTES) {
    throw new Error(`${path} is larger than the limit of ${MAX_MAP_BYTES / 2 ** 20} MB.`);
  }
  return atPath(path, () => readFileSync(path, 'utf8'));
}

function mapsAt(given: string): MapFile[] {
  const isFolder = atPath(given, () => statSync(given)).isDirectory();
  const paths = isFolder ? Array.from(filesBelow(given), ({ path }) => path) : [given];
  const inBuild = (path: string): string => (isFolder ? relative(given, path) : basename(path));
  const maps = (isFolder ? paths.filter(isMapPath) : paths).map((path) => {
    const text = textAt(path);
    return { ...identifyMap(inBuild(path), parseMap(path, text)), text };
  });
  if (!maps.length) throw new Error(`${given} holds no source maps.`);
  for (const path of paths.filter((each) => /\.[cm]?js$/.test(each))) {
    linkScript(maps, inBuild(path), textAt(path));
  }
  return maps;
}

/** The source maps that `--maps` names: files, or the folders of builds. */
export function readMaps(paths: string[] = []): MapFile[] {
  return paths.flatMap(mapsAt);
}
