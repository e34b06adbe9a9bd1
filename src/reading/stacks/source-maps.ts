import {
  AnyMap,
  originalPositionFor,
  sourceContentFor,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import { baseName, type Frame } from './stack-frames.js';

const MAX_MAP_BYTES = 128 * 1024 * 1024;

/** Where a frame was before bundling. Lines and columns count from 1. */
export interface OriginalPlace {
  source: string;
  line: number;
  column: number;
  /** The identifier at that place. */
  name: string | null;
  /** The whole source, if the map holds it. */
  sourceLines: string[] | undefined;
}

/** Whether a dropped file is a source map, by its name or else by its start. */
export async function isSourceMap(file: File): Promise<boolean> {
  if (/\.map(\.json)?$/i.test(file.name)) return true;
  return /^(\)\]\}'.*)?\s*\{\s*"version"\s*:\s*3\b/.test(await file.slice(0, 100).text());
}

/** The source maps that the reader has given, matched to frames by the script's file name. */
export class SourceMaps {
  private readonly byScript = new Map<string, TraceMap>();
  private readonly sourceLines = new Map<string, string[]>();

  get isEmpty(): boolean {
    return !this.byScript.size;
  }

  /** Throws if the file is no source map. */
  async add(file: File): Promise<void> {
    if (file.size > MAX_MAP_BYTES) {
      throw new Error(`${file.name} is larger than the limit of ${MAX_MAP_BYTES / 2 ** 20} MB.`);
    }
    try {
      // A map may start with a line that keeps it from being run as a script.
      const map = new AnyMap((await file.text()).replace(/^\)\]\}'.*/, ''));
      originalPositionFor(map, { line: 1, column: 0 });
      if (map.file) this.byScript.set(baseName(map.file), map);
      this.byScript.set(file.name.replace(/\.map(\.json)?$/i, ''), map);
    } catch (error) {
      throw new Error(`${file.name} is not a source map, or is damaged.`, { cause: error });
    }
  }

  resolve({ url, line, column }: Frame): OriginalPlace | undefined {
    const map = this.byScript.get(baseName(url));
    if (!map || line < 1) return;
    const place = originalPositionFor(map, { line, column: Math.max(0, column - 1) });
    if (!place.source) return;
    const content = sourceContentFor(map, place.source);
    let sourceLines: string[] | undefined;
    if (typeof content === 'string') {
      sourceLines = this.sourceLines.get(content) ?? content.split(/\r\n?|\n/);
      this.sourceLines.set(content, sourceLines);
    }
    return { ...place, source: place.source, column: place.column + 1, sourceLines };
  }
}
