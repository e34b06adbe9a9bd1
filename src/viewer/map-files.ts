import { isMapPath, MAX_MAP_BYTES } from '../reading/stacks/map-identity.js';
import type { SourceMaps } from '../reading/stacks/source-maps.js';

/** Whether a dropped file is a source map, by its name or else by its start. */
export async function isSourceMap(file: File): Promise<boolean> {
  if (isMapPath(file.name)) return true;
  return /^(\)\]\}'.*)?\s*\{\s*"version"\s*:\s*3\b/.test(await file.slice(0, 100).text());
}

/** Throws, in words for the user, if the file is no source map. */
export async function addMapFile(maps: SourceMaps, file: File): Promise<void> {
  if (file.size > MAX_MAP_BYTES) {
    throw new Error(`${file.name} is larger than the limit of ${MAX_MAP_BYTES / 2 ** 20} MB.`);
  }
  maps.add(file.name, await file.text());
}
