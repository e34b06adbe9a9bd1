import type { Appender } from './appender.js';
import { holdAll } from './hold.js';
import { ALL, DEBUG, type Level } from '../record/level.js';
import { shared } from './spool.js';

export const ROOT = 'root';

/** What is set on one logger. */
export interface LoggerSettings {
  level?: Level;
  appenders?: readonly Appender[];
  additivity?: boolean;
}

/** A name in the hierarchy, with what it inherits worked out ahead of any log call. */
export interface LoggerNode {
  name: string;
  parent: LoggerNode | undefined;
  own: LoggerSettings;
  level: Level;
  /** The value of the lowest level that is logged: the one field a disabled call reads. */
  lowest: number;
  appenders: readonly Appender[];
  needsLocation: boolean;
}

function inherit(node: LoggerNode): LoggerNode {
  const { configuration, threshold = ALL } = shared();
  const { own, parent } = node;
  node.level = own.level ?? parent?.level ?? DEBUG;
  // Until `configure` says which levels count, every record is held.
  node.lowest =
    Math.min(configuration ? Math.max(node.level.value, threshold.value, -1e9) : -1e9, 1e9) | 0;
  node.appenders = [
    ...new Set(own.appenders),
    ...((own.additivity !== false && parent?.appenders) || []),
  ];
  node.needsLocation = node.appenders.some((appender) => appender.needsLocation);
  return node;
}

/** The node of that name, made with its ancestors on first use. */
export function nodeOf(name: string): LoggerNode {
  const { nodes } = shared();
  name ||= ROOT;
  if (!nodes.has(name)) {
    const parent = name === ROOT ? undefined : nodeOf(name.replace(/\.?[^.]*$/, ''));
    nodes.set(name, inherit({ lowest: 0, name, parent, own: {} } as LoggerNode));
  }
  return nodes.get(name)!;
}

/** Applies changed settings: closes the appenders that have left, then opens the new ones. */
export function refreshHierarchy(): void {
  const state = shared();
  const before = state.appenders;
  // Parents come before their children in the map.
  const after = new Set([...state.nodes.values()].flatMap((node) => inherit(node).appenders));
  state.appenders = after;
  holdAll(
    [...before].filter((appender) => !after.has(appender)),
    'close',
  );
  holdAll(
    [...after].filter((appender) => !before.has(appender)),
    'open',
  );
}
