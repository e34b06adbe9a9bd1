import { type Frame } from './stack-frames.js';

/** Where a frame was before bundling. Lines and columns count from 1. */
export interface OriginalPlace {
  source: string;
  line: number;
  column: number;
  /** The whole source, if the map holds it. */
  sourceLines: string[] | undefined;
}

/** Whether a dropped file is a source map, by its name or else by its start. */
export async function isSourceMap(file: File): Promise<boolean> {
  if (/\.map(\.json)?$/i.test(file.name)) return true;
  return /^(\)\]\}'.*)?\s*\{\s*"version"\s*:\s*3\b/.test(await file.slice(0, 100).text());
}

/** Resolves nothing until the build can bundle trace-mapping. */
export class SourceMaps {
  readonly isEmpty = true;

  async add(file: File): Promise<void> {
    throw new Error(`${file.name} was not loaded: source maps are not supported yet.`);
  }

  resolve: (frame: Frame) => OriginalPlace | undefined = () => undefined;
}
