// Resolves all the stacks of a record.
import type { LogRecord } from '../../record/record.js';
import { asText, isObject } from '../json-values.js';
import { resolveLines, type Resolver, type StackLine } from './stack-lines.js';

export { resolveLines, type Resolver, type StackLine } from './stack-lines.js';

/** Causes and gathered errors are followed this deep. */
const MAX_ERROR_DEPTH = 32;
const MAX_STACK_LINES = 200;

/** The frames of a record's error, and of the React components that it came through. */
export interface RecordStacks {
  frames: StackLine[];
  componentStack: StackLine[];
}

function lineText({ text, place, name }: StackLine): string {
  if (!place) return text;
  const indent = /^\s+/.exec(text)?.[0] ?? '    ';
  const where = `${place.source}:${place.line}:${place.column}`;
  return `${indent}at ${name ? `${name} (${where})` : where}`;
}

/** A stack, or any text that holds one, with the original place in each frame that a map fits. */
export function resolveStack(stack: string, maps: Resolver, debugIds?: unknown): string {
  return resolveLines(stack.split('\n'), maps, debugIds).map(lineText).join('\n');
}

/** The record with `change` applied to each stack: in its message, its errors and its data. */
export function mapStacks(
  record: LogRecord,
  change: (stack: string, debugIds: unknown) => string,
): LogRecord {
  // Only the outermost error has debug ids, and they hold for the whole record.
  const debugIds = record.error?.debugIds;

  function inError(error: unknown, depth: number): unknown {
    if (depth > MAX_ERROR_DEPTH) return error;
    if (Array.isArray(error)) return error.map((member) => inError(member, depth + 1));
    if (!isObject(error)) return error;
    const changed = { ...error };
    for (const key of ['stack', 'componentStack']) {
      const stack = error[key];
      if (typeof stack === 'string') changed[key] = change(stack, error.debugIds ?? debugIds);
    }
    for (const key of ['cause', 'errors', 'error', 'err']) {
      if (key in error) changed[key] = inError(error[key], depth + 1);
    }
    return changed;
  }

  const changed = { ...record };
  if (record.message.includes('\n')) changed.message = change(record.message, debugIds);
  if (record.error) changed.error = inError(record.error, 0) as LogRecord['error'];
  if (record.data) changed.data = inError(record.data, 0);
  return changed;
}

/** The record with all its stacks in terms of the source. */
export function resolveRecord(record: LogRecord, maps: Resolver): LogRecord {
  return mapStacks(record, (stack, debugIds) => resolveStack(stack, maps, debugIds));
}

/** The lines of an error's stack, without the name and message that V8 puts first. */
export function stackLinesOf(stack: unknown, message?: unknown): string[] {
  if (typeof stack !== 'string') return [];
  const isQuoted = typeof message === 'string' && message.includes('\n') && stack.includes(message);
  const frames = isQuoted ? stack.slice(stack.indexOf(message) + message.length) : stack;
  return frames.split('\n', MAX_STACK_LINES);
}

/** Where the window heard of an uncaught error, as a frame, for a record that has no stack. */
export function uncaughtFrameOf(data: unknown): string | undefined {
  if (!isObject(data) || data.type !== 'uncaught' || typeof data.url !== 'string') return undefined;
  return `at ${data.url}:${asText(data.line)}:${asText(data.column)}`;
}

/** The frames of a record's stacks, resolved where there is a map. */
export function describeStack({ error, data }: LogRecord, maps?: Resolver): RecordStacks {
  const framesOf = (lines: string[]): StackLine[] =>
    resolveLines(lines, maps, error?.debugIds).filter(({ frame }) => frame);
  return {
    frames: framesOf(stackLinesOf(error?.stack, error?.message)),
    componentStack: framesOf(stackLinesOf(isObject(data) && data.componentStack)),
  };
}
