import type { Configuration, LoggerConfiguration } from '../loggers/configuration.js';
import { ROOT } from '../loggers/hierarchy.js';
import type { Spool } from '../loggers/spool.js';

/** The part of a configuration that a log4j file can change. The root is among the loggers. */
export interface Hierarchy extends Pick<Configuration, 'threshold' | 'render'> {
  loggers: Map<string, LoggerConfiguration>;
}

/** The hierarchy in force, with the changes made since `configure`. */
export function presentHierarchy({ nodes, threshold, configuration }: Spool): Hierarchy {
  const loggers = new Map([...nodes].map(([name, { own }]) => [name, { ...own }]));
  return { loggers, threshold, render: configuration?.render };
}

/** The configuration in force, with that hierarchy. */
export function withHierarchy(
  spool: Spool,
  { loggers, threshold, render }: Hierarchy,
): Configuration {
  return {
    ...spool.configuration,
    root: loggers.get(ROOT),
    loggers: Object.fromEntries([...loggers].filter(([name]) => name !== ROOT)),
    threshold,
    render,
  };
}
