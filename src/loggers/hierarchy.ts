import { ALL, DEBUG } from '../record/level.js';
import { holdAll, releaseAll } from './hold.js';
import type { LoggerNode, Spool } from './spool.js';

export const ROOT = 'root';

/** V8 compares integers up to this size without unboxing them, which ALL and OFF are beyond. */
const SMALL_INTEGER = 1e9;

const toSmallInteger = (value: number): number =>
  Math.max(-SMALL_INTEGER, Math.min(value, SMALL_INTEGER)) | 0;

function inherit({ configuration, threshold = ALL }: Spool, node: LoggerNode): void {
  const { own, parent } = node;
  node.level = own.level ?? parent?.level ?? DEBUG;
  // Until `configure` says which levels count, every record is held.
  const lowest = configuration ? Math.max(node.level.value, threshold.value) : ALL.value;
  node.lowest = toSmallInteger(lowest);
  const inherited = parent && own.additivity !== false ? parent.appenders : [];
  node.appenders = [...new Set(own.appenders), ...inherited];
  node.needsLocation = node.appenders.some((appender) => appender.needsLocation);
}

const parentName = (name: string): string => name.replace(/\.?[^.]*$/, '');

/** The node of that name, made with its ancestors on first use. The empty name is the root's. */
export function nodeOf(spool: Spool, loggerName: string): LoggerNode {
  const name = loggerName || ROOT;
  const known = spool.nodes.get(name);
  if (known) return known;
  const parent = name === ROOT ? undefined : nodeOf(spool, parentName(name));
  const node = { lowest: 0, name, parent, own: {} } as LoggerNode;
  inherit(spool, node);
  spool.nodes.set(name, node);
  return node;
}

/** Applies changed settings: closes the appenders that have left, then opens the new ones. */
export function refreshHierarchy(spool: Spool): void {
  const nodes = [...spool.nodes.values()];
  // Parents come before their children in the map.
  for (const node of nodes) inherit(spool, node);
  const before = spool.appenders;
  const after = new Set(nodes.flatMap((node) => node.appenders));
  const leaving = [...before].filter((appender) => !after.has(appender));
  const joining = [...after].filter((appender) => !before.has(appender));
  spool.appenders = after;
  releaseAll(spool, leaving);
  holdAll(spool, joining);
  if (leaving.length || joining.length) spool.onAppendersChanged?.();
}
