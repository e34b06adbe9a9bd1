import type { NamingPolicy, TriggeringPolicy } from '../appenders/policies/policy.js';
import type { Appender } from '../loggers/appender.js';
import { checkType, invalid } from '../options/check.js';
import type { Filter } from '../record/filter.js';
import type { Layout } from '../record/layout.js';
import type { Component } from './model.js';
import { quoted, type Reporter } from './problems.js';
import { construct, type Factory, type Settings } from './settings.js';
import { substituteClass } from './substitute-class.js';

/** What is nested in an appender. Each is only built when it is read. */
export interface AppenderParts {
  /** As the file calls it. */
  readonly name: string;
  /** Undefined if it has none that can be built. */
  readonly layout: Layout | undefined;
  /** Those of its `appender-ref`s. */
  readonly appenders: Appender[];
}

/** The factory that each kind of class needs. */
export interface ClassKinds {
  /** `Threshold`, filters and the error handler are added to what it returns. */
  appender: (settings: Settings, parts: AppenderParts) => Appender;
  layout: (settings: Settings) => Layout;
  filter: (settings: Settings) => Filter;
  triggeringPolicy: (settings: Settings) => TriggeringPolicy;
  rollingPolicy: (settings: Settings) => NamingPolicy;
  renderer: (settings: Settings) => (message: never) => string;
}

const registered = new Map<string, unknown>();

/** Lets configuration files name a class of your own, or replaces one of log4j's. */
export function registerClass<Kind extends keyof ClassKinds>(
  kind: Kind,
  className: string,
  factory: ClassKinds[Kind],
): void {
  if (!/^(appender|layout|filter|(triggering|rolling)Policy|renderer)$/.test(kind)) {
    invalid('kind', kind, 'appender, layout, filter, triggeringPolicy, rollingPolicy or renderer');
  }
  checkType('className', className ?? null, 'string');
  checkType('factory', factory ?? null, 'function');
  registered.set(`${kind} ${className.toLowerCase()}`, factory);
}

export function registeredClass<Kind extends keyof ClassKinds>(
  kind: Kind,
  className: string,
): ClassKinds[Kind] | undefined {
  return registered.get(`${kind} ${className.toLowerCase()}`) as ClassKinds[Kind] | undefined;
}

/** Finds a class in a table whose keys are space-separated names, without `org.apache.log4j.`. */
export function lookUp<Entry>(
  table: Readonly<Record<string, Entry>>,
  className: string,
): Entry | undefined {
  const wanted = className.toLowerCase().replace(/^org\.apache\.log4j\./, '');
  const key = Object.keys(table).find((names) => names.toLowerCase().split(' ').includes(wanted));
  return key === undefined ? undefined : table[key];
}

export function warnOfClass(
  kind: string,
  { className, line }: Component,
  reporter: Reporter,
): void {
  const problem = className
    ? `the ${kind} class ${quoted(className)} is unknown, and is skipped. registerClass can add it`
    : `this ${kind} has no class, and is skipped`;
  reporter.warn(line, problem);
}

/** Builds a component by its registered class, the table's or a stand-in. Warns if there is none. */
export function instantiate<Product>(
  kind: Exclude<keyof ClassKinds, 'appender'>,
  table: Readonly<Record<string, Factory<Product>>>,
  component: Component,
  reporter: Reporter,
): Product | undefined {
  const factory =
    (registeredClass(kind, component.className) as Factory<Product> | undefined) ??
    lookUp(table, component.className);
  if (factory) return construct(component, reporter, factory);
  const substitute = substituteClass(kind, component, reporter);
  if (substitute) return instantiate(kind, table, substitute, reporter);
  warnOfClass(kind, component, reporter);
  return undefined;
}
