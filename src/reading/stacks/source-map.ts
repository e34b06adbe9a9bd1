import {
  AnyMap,
  isIgnored,
  originalPositionFor,
  type SectionedSourceMapInput,
  sourceContentFor,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import { attempt } from '../../platform/attempt.js';
import type { Frame } from './stack-frames.js';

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
  /** The map lists the source in its `ignoreList`, as not the app's own. */
  isIgnored?: boolean;
}

/** One script's source map. */
export class SourceMap {
  private readonly trace: TraceMap;
  private readonly linesBySource = new Map<string, string[] | undefined>();

  /** Takes what `parseMap` has read. Throws, in words for the user, if that is damaged. */
  constructor(path: string, parsed: Record<string, unknown>) {
    try {
      this.trace = new AnyMap(parsed as unknown as SectionedSourceMapInput);
    } catch (cause) {
      throw new Error(`${path} is not a source map, or is damaged.`, { cause });
    }
  }

  get sources(): readonly string[] {
    return this.trace.resolvedSources;
  }

  resolve({ line, column }: Frame): OriginalPlace | undefined {
    const position = { line, column: Math.max(0, column - 1) };
    // Damaged mappings show only now, as they are decoded.
    const place = attempt(() => originalPositionFor(this.trace, position));
    if (!place?.source) return undefined;
    const { source } = place;
    return {
      source: source.replace(/^([\w-]+:\/\/[^/]*\/)?(\.\.?\/)*/, ''),
      line: place.line,
      column: place.column + 1,
      name: place.name,
      sourceLines: this.linesOf(source),
      isIgnored: attempt(() => isIgnored(this.trace, source)),
    };
  }

  private linesOf(source: string): string[] | undefined {
    if (!this.linesBySource.has(source)) {
      const content = sourceContentFor(this.trace, source);
      const lines = typeof content === 'string' ? content.split(/\r\n?|\n/) : undefined;
      this.linesBySource.set(source, lines);
    }
    return this.linesBySource.get(source);
  }
}
