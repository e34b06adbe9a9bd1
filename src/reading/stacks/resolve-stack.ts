import type { LogRecord } from '../../record/record.js';
import type { OriginalPlace, SourceMaps } from './source-maps.js';
import { type Frame, parseFrame } from './stack-frames.js';

/** Causes and gathered errors are followed this deep. */
const MAX_ERROR_DEPTH = 32;

/** Whatever knows where frames were before bundling. */
export type Resolver = Pick<SourceMaps, 'resolve'>;

/** A line of a stack, with the place that it names and where that was before bundling. */
export interface StackLine {
  text: string;
  frame?: Frame;
  place?: OriginalPlace;
  /** The function's name: the original one for a resolved frame, which may be unknown. */
  name: string;
}

/** A script's debug id, from an error's `debugIds`: an object from script URL to id. */
export function debugIdOf(debugIds: unknown, url: string): unknown {
  return (debugIds as Record<string, unknown> | null | undefined)?.[url];
}

/** Reads the lines of a stack, and resolves each frame that a map fits. */
export function resolveLines(lines: string[], maps: Resolver, debugIds?: unknown): StackLine[] {
  const frames = lines.map(parseFrame);
  const places = frames.map(
    (frame) => frame && maps.resolve(frame, debugIdOf(debugIds, frame.url)),
  );
  return lines.map((text, n) => {
    // A map has no names for functions, but has the name that the next frame called this one by.
    const name = places[n] ? places[n + 1]?.name : frames[n]?.name;
    return { text, frame: frames[n], place: places[n], name: name ?? '' };
  });
}

function lineText({ text, place, name }: StackLine): string {
  if (!place) return text;
  const indent = /^\s+/.exec(text)?.[0] ?? '    ';
  const where = `${place.source}:${place.line}:${place.column}`;
  return `${indent}at ${name ? `${name} (${where})` : where}`;
}

/** A stack, or any text that holds one, with the original place in each frame that a map fits. */
export function resolveStack(stack: string, maps: SourceMaps, debugIds?: unknown): string {
  return resolveLines(stack.split('\n'), maps, debugIds).map(lineText).join('\n');
}

function resolveError(error: unknown, maps: SourceMaps, depth: number): unknown {
  if (typeof error !== 'object' || error === null || depth > MAX_ERROR_DEPTH) return error;
  if (Array.isArray(error)) return error.map((member) => resolveError(member, maps, depth + 1));
  const resolved: Record<string, unknown> = { ...error };
  const { stack, debugIds } = resolved;
  if (typeof stack === 'string') resolved.stack = resolveStack(stack, maps, debugIds);
  for (const link of ['cause', 'errors']) {
    if (link in resolved) resolved[link] = resolveError(resolved[link], maps, depth + 1);
  }
  return resolved;
}

/** The record with the stacks in its message, its error and that error's causes resolved. */
export function resolveRecord(record: LogRecord, maps: SourceMaps): LogRecord {
  const hasLines = record.message.includes('\n');
  if (maps.isEmpty || (record.error === undefined && !hasLines)) return record;
  const resolved = { ...record };
  if (hasLines) resolved.message = resolveStack(record.message, maps);
  if (record.error) resolved.error = resolveError(record.error, maps, 0) as LogRecord['error'];
  return resolved;
}
