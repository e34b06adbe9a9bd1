import {
  AnyMap,
  originalPositionFor,
  type SectionedSourceMapInput,
  sourceContentFor,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import { fittingMaps, folderOf } from './fitting-maps.js';
import { identifyMap, linkScript, type MapIdentity, parseMap } from './map-identity.js';
import type { Frame } from './stack-frames.js';

/** The choices for this many script URLs are remembered. */
const MAX_REMEMBERED_URLS = 10_000;

/** Where a frame was before bundling. Lines and columns count from 1. */
export interface OriginalPlace {
  /** The source's path, without a bundler's prefix: `src/cart.ts`. */
  source: string;
  line: number;
  column: number;
  /** The identifier at that place. */
  name: string | null;
  /** The whole source, if the map holds it. */
  sourceLines: string[] | undefined;
}

interface LoadedMap extends MapIdentity {
  trace: TraceMap;
  linesBySource: Map<string, string[] | undefined>;
}

function traceOf(path: string, map: Record<string, unknown>): TraceMap {
  try {
    return new AnyMap(map as unknown as SectionedSourceMapInput);
  } catch (cause) {
    throw new Error(`${path} is not a source map, or is damaged.`, { cause });
  }
}

function linesOf({ trace, linesBySource }: LoadedMap, source: string): string[] | undefined {
  if (!linesBySource.has(source)) {
    const content = sourceContentFor(trace, source);
    linesBySource.set(source, typeof content === 'string' ? content.split(/\r\n?|\n/) : undefined);
  }
  return linesBySource.get(source);
}

/** Of maps with one name, the one whose sources lie in a folder that is named as the script's is. */
function breakTie(tied: LoadedMap[], url: string): LoadedMap | undefined {
  if (tied.length < 2) return tied[0];
  const folder = folderOf(url) ?? '';
  const likely = tied.filter(({ trace }) =>
    trace.resolvedSources.some((source) => source.split(/[/.]/).includes(folder)),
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
    const trace = traceOf(path, parsed);
    const isEarlierBuild = (map: LoadedMap): boolean =>
      map.path === identity.path &&
      map.debugId === identity.debugId &&
      map.trace.resolvedSources.at(-1) === trace.resolvedSources.at(-1);
    this.maps = this.maps.filter((map) => !isEarlierBuild(map));
    this.maps.push({
      ...identity,
      scripts: scripts ?? identity.scripts,
      trace,
      linesBySource: new Map(),
    });
    this.chosen.clear();
  }

  /** Ties a built script to a map that has been added, by the comments at the end of its text. */
  addScript(path: string, text: string): void {
    linkScript(this.maps, path, text);
    this.chosen.clear();
  }

  /** A frame's original place. `debugId` is that of its script, where the record tells it. */
  resolve({ url, line, column }: Frame, debugId?: unknown): OriginalPlace | undefined {
    const map = this.mapFor(url, typeof debugId === 'string' ? debugId : undefined);
    if (!map || line < 1) return undefined;
    const place = originalPositionFor(map.trace, { line, column: Math.max(0, column - 1) });
    if (!place.source) return undefined;
    return {
      source: place.source.replace(/^([\w-]+:\/\/[^/]*\/)?(\.\.?\/)*/, ''),
      line: place.line,
      column: place.column + 1,
      name: place.name,
      sourceLines: linesOf(map, place.source),
    };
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
