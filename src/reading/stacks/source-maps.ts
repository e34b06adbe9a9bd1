import { fittingMaps, folderOf } from './fitting-maps.js';
import { identifyMap, type MapIdentity, parseMap } from './map-identity.js';
import { type OriginalPlace, SourceMap } from './source-map.js';
import type { Frame } from './stack-frames.js';

export type { OriginalPlace };

/** The choices for this many script URLs are remembered. */
const MAX_REMEMBERED_URLS = 10_000;

interface LoadedMap extends MapIdentity {
  map: SourceMap;
}

/** Of maps with one name, the one whose sources lie in a folder that is named as the script's is. */
function breakTie(tied: LoadedMap[], url: string): LoadedMap | undefined {
  if (tied.length < 2) return tied[0];
  const folder = folderOf(url) ?? '';
  const likely = tied.filter(({ map }) =>
    map.sources.some((source) => source.split(/[/.]/).includes(folder)),
  );
  return folder && likely.length === 1 ? likely[0] : undefined;
}

/** The source maps that the reader has given. It fetches nothing, whatever a record or a map names. */
export class SourceMaps {
  private maps: LoadedMap[] = [];
  private readonly chosen = new Map<string, LoadedMap | undefined>();

  get isEmpty(): boolean {
    return !this.maps.length;
  }

  /**
   * Takes a map. `path` is its place inside the build's folder, or else its name. `scripts` replaces
   * the scripts that it would be matched to. Throws, in words for the user, if the text is no map.
   */
  add(path: string, text: string, scripts?: string[]): void {
    const parsed = parseMap(path, text);
    const identity = identifyMap(path, parsed);
    const map = new SourceMap(path, parsed);
    const isEarlierBuild = (other: LoadedMap): boolean =>
      other.path === identity.path &&
      other.debugId === identity.debugId &&
      other.map.sources.at(-1) === map.sources.at(-1);
    this.maps = this.maps.filter((other) => !isEarlierBuild(other));
    this.maps.push({ ...identity, scripts: scripts ?? identity.scripts, map });
    this.chosen.clear();
  }

  /** A frame's original place. `debugId` is that of its script, where the record tells it. */
  resolve(frame: Frame, debugId?: unknown): OriginalPlace | undefined {
    const chosen = this.mapFor(frame.url, typeof debugId === 'string' ? debugId : undefined);
    return chosen?.map.resolve(frame);
  }

  private mapFor(url: string, debugId: string | undefined): LoadedMap | undefined {
    const key = `${debugId} ${url}`;
    if (this.chosen.size > MAX_REMEMBERED_URLS) this.chosen.clear();
    if (!this.chosen.has(key)) {
      this.chosen.set(key, breakTie(fittingMaps(this.maps, url, debugId), url));
    }
    return this.chosen.get(key);
  }
}
