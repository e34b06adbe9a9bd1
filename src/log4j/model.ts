// What a configuration says, whatever its format. Variables are expanded; nothing is built yet.

/** A value and where it stands. */
export interface Setting {
  value: string;
  line: number;
}

/** An option of a component, with its name as it was written. */
export interface Param extends Setting {
  name: string;
}

/** An appender, layout, filter, policy or the like. */
export interface Component {
  className: string;
  line: number;
  /** By name in lower case. */
  params: Map<string, Param>;
  /** What is nested in it, in order. Roles are in lower case: `layout`, `filter`, `rollingpolicy`. */
  children: { role: string; component: Component }[];
  appenderRefs: Setting[];
  /** Set in a file of java.util.logging, which has other stock classes. */
  julKind?: 'handler' | 'formatter';
}

/** What is said of one logger. Its appenders replace those it had. */
export interface LoggerModel {
  /** Empty for the root. */
  name: string;
  line: number;
  level?: Setting;
  additivity?: boolean;
  appenderRefs: Setting[];
  /** The file says nothing of appenders, so the logger keeps those it had. */
  keepsAppenders?: boolean;
}

/** A whole configuration. */
export interface Log4jModel {
  appenders: Map<string, Component>;
  loggers: LoggerModel[];
  renderers: { renderedClass: string; component: Component }[];
  threshold?: Setting;
  debug?: boolean;
  reset?: boolean;
}

export function newComponent(className: string, line: number): Component {
  return { className: className.trim(), line, params: new Map(), children: [], appenderRefs: [] };
}

export function setParam(component: Component, name: string, { value, line }: Setting): void {
  component.params.set(name.toLowerCase(), { name, value, line });
}

/** Each model's appenders by their names in lower case. */
const foldedNames = new WeakMap<Log4jModel['appenders'], Log4jModel['appenders']>();

/** The appender of that name, or failing that, of that name in another letter case. */
export function findAppender({ appenders }: Log4jModel, name: string): Component | undefined {
  if (appenders.has(name)) return appenders.get(name);
  let folded = foldedNames.get(appenders);
  if (!folded) {
    folded = new Map([...appenders].map(([key, component]) => [key.toLowerCase(), component]));
    foldedNames.set(appenders, folded);
  }
  return folded.get(name.toLowerCase());
}
