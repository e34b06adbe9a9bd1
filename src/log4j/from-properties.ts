import {
  type Component,
  type Log4jModel,
  type LoggerModel,
  newComponent,
  setParam,
  type Setting,
} from './model.js';
import { quoted, type Reporter } from './problems.js';
import { readFlag } from './read-value.js';

const NESTED =
  /^(layout|errorhandler|(rolling|triggering|rewrite)policy|evaluator|connectionsource)$/;

function listOf({ value, line }: Setting): Setting[] {
  return value.split(',').flatMap((item) => (item.trim() ? [{ value: item.trim(), line }] : []));
}

/** `LEVEL, appender, …`, where the level may be left out. */
function readLogger(name: string, { value, line }: Setting): LoggerModel {
  const [level, ...appenders] = value.split(',');
  return {
    name,
    line,
    level: level!.trim() ? { value: level!, line } : undefined,
    appenderRefs: listOf({ value: appenders.join(), line }),
  };
}

/** Sorts the keys after `log4j.appender.` into appenders, whose names may have dots. */
function readAppenders(
  keys: Map<string, Setting>,
  referenced: Set<string>,
): Map<string, Component> {
  const appenders = new Map<string, Component>();
  const folded = new Map<string, Component>();
  for (const [key, { value, line }] of keys) {
    if (key.includes('.') && !referenced.has(key.toLowerCase())) continue;
    appenders.set(key, newComponent(value, line));
    folded.set(key.toLowerCase(), appenders.get(key)!);
  }

  const nested = new Map<Component, Map<string, Component>>();
  function place(owner: Component, path: string[], setting: Setting): void {
    const role = path[0]!.toLowerCase();
    const depth = role === 'filter' && path[1] ? 2 : NESTED.test(role) ? 1 : 0;
    if (role === 'appender-ref') owner.appenderRefs = listOf(setting);
    else if (!depth) setParam(owner, path.join('.'), setting);
    else {
      const id = depth === 2 ? `${role}.${path[1]}` : role;
      const children = nested.get(owner) ?? nested.set(owner, new Map()).get(owner)!;
      const child = children.get(id) ?? children.set(id, newComponent('', setting.line)).get(id)!;
      if (path.length > depth) place(child, path.slice(depth), setting);
      else Object.assign(child, { className: setting.value.trim(), line: setting.line });
    }
  }

  for (const [key, setting] of keys) {
    if (appenders.has(key)) continue;
    for (let dot = key.length; (dot = key.lastIndexOf('.', dot - 1)) > 0;) {
      const name = key.slice(0, dot);
      const owner = appenders.get(name) ?? folded.get(name.toLowerCase());
      if (!owner) continue;
      place(owner, key.slice(dot + 1).split('.'), setting);
      break;
    }
  }
  // log4j orders filters by their ids as text, so 10 comes before 2.
  for (const [owner, children] of nested) {
    owner.children = [...children.keys()]
      .sort()
      .map((id) => ({ role: id.split('.')[0]!, component: children.get(id)! }));
  }
  return appenders;
}

/** The model of a log4j.properties file, from its expanded `log4j.` keys. */
export function fromProperties(properties: Map<string, Setting>, reporter: Reporter): Log4jModel {
  const model: Log4jModel = { appenders: new Map(), loggers: [], renderers: [] };
  const loggers = new Map<string, LoggerModel>();
  const additivity = new Map<string, Setting>();
  const appenderKeys = new Map<string, Setting>();
  const referenced = new Set<string>();
  let hasRootLogger = false;

  for (const [key, setting] of properties) {
    const [, word = '', ...rest] = key.split('.');
    const name = rest.join('.');
    const kind = word.toLowerCase() + (name && '.');
    if (kind === 'rootlogger' || kind === 'rootcategory') {
      if (kind === 'rootlogger' || !hasRootLogger) loggers.set('', readLogger('', setting));
      hasRootLogger ||= kind === 'rootlogger';
    } else if (kind === 'logger.' || kind === 'category.')
      loggers.set(name, readLogger(name, setting));
    else if (kind === 'additivity.') additivity.set(name, setting);
    else if (kind === 'appender.') {
      appenderKeys.set(name, setting);
      if (/\.appender-ref$/i.test(name))
        for (const ref of listOf(setting)) referenced.add(ref.value.toLowerCase());
    } else if (kind === 'renderer.') {
      model.renderers.push({
        renderedClass: name,
        component: newComponent(setting.value, setting.line),
      });
    } else if (kind === 'threshold') model.threshold = setting;
    else if (kind === 'debug' || kind === 'configdebug')
      model.debug = readFlag(key, setting, reporter);
    else if (kind === 'reset') model.reset = readFlag(key, setting, reporter);
    else reporter.warn(setting.line, `the property ${quoted(key)} is unknown here, and is ignored`);
  }

  for (const [name, setting] of additivity) {
    const logger = loggers.get(name);
    if (logger) logger.additivity = readFlag('additivity', setting, reporter);
    else
      reporter.warn(
        setting.line,
        `as in log4j, additivity is ignored without a line for ${quoted(`log4j.logger.${name}`)}`,
      );
  }
  model.loggers = [...loggers.values()];
  for (const { value } of model.loggers.flatMap((logger) => logger.appenderRefs)) {
    referenced.add(value.toLowerCase());
  }
  model.appenders = readAppenders(appenderKeys, referenced);
  return model;
}
