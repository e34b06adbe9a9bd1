import {
  type Component,
  type Log4jModel,
  type LoggerModel,
  newComponent,
  setParam,
  type Setting,
} from './model.js';
import { Log4jError, NEWER_FORMAT, quoted, type Reporter } from './problems.js';
import { unescape } from './properties.js';
import { readFlag } from './read-value.js';
import type { Expand } from './variables.js';
import type { XmlElement } from './xml/read-xml.js';

/** The model of a log4j.xml file. */
export function fromXml(root: XmlElement, expand: Expand, reporter: Reporter): Log4jModel {
  if (!/^(\w+:)?configuration$/.test(root.name)) {
    throw new Log4jError(
      `the root element is <${root.name}>, not <log4j:configuration>`,
      root.line,
    );
  }
  const newer = root.children.find(({ name }) => name === 'appenders' || name === 'loggers');
  if (newer) throw new Log4jError(NEWER_FORMAT, newer.line);

  function optional({ attributes, line }: XmlElement, name: string): Setting | undefined {
    const value = attributes.get(name);
    return value === undefined ? value : expand({ value, line });
  }

  function required(element: XmlElement, name: string): Setting | undefined {
    const setting = optional(element, name);
    if (setting?.value.trim()) return { ...setting, value: setting.value.trim() };
    reporter.warn(element.line, `<${element.name}> has no ${name}, and is ignored`);
    return undefined;
  }

  function ignore({ name, line }: XmlElement): void {
    reporter.warn(line, `the element <${name}> is unknown here, and is ignored`);
  }

  function checkAttributes({ name, attributes, line }: XmlElement, known: string): void {
    for (const key of attributes.keys()) {
      if (!known.split(' ').includes(key) && !/^(xmlns|xsi:)/.test(key)) {
        reporter.warn(line, `the attribute ${quoted(key)} of <${name}> is unknown, and is ignored`);
      }
    }
  }

  function addRef(refs: Setting[], element: XmlElement): void {
    const ref = required(element, 'ref');
    if (ref) refs.push(ref);
  }

  function readComponent(element: XmlElement): Component {
    checkAttributes(element, 'name class');
    const component = newComponent(optional(element, 'class')?.value ?? '', element.line);
    for (const child of element.children) {
      if (child.name === 'param') {
        checkAttributes(child, 'name value');
        const name = required(child, 'name');
        const value = unescape(child.attributes.get('value') ?? '');
        if (name) setParam(component, name.value, expand({ value, line: child.line }));
      } else if (child.name === 'appender-ref') addRef(component.appenderRefs, child);
      else if (!/^(root|logger)-ref$/.test(child.name)) {
        component.children.push({ role: child.name, component: readComponent(child) });
      }
    }
    return component;
  }

  function readLogger(element: XmlElement, name: string): LoggerModel {
    checkAttributes(element, 'name class additivity');
    const additivity = readFlag('additivity', optional(element, 'additivity'), reporter) ?? true;
    const logger: LoggerModel = { name, line: element.line, additivity, appenderRefs: [] };
    for (const child of element.children) {
      if (child.name === 'level' || child.name === 'priority')
        logger.level = required(child, 'value');
      else if (child.name === 'appender-ref') addRef(logger.appenderRefs, child);
      else ignore(child);
    }
    return logger;
  }

  checkAttributes(root, 'threshold debug configdebug reset');
  const threshold = optional(root, 'threshold');
  const model: Log4jModel = {
    appenders: new Map(),
    loggers: [],
    renderers: [],
    threshold: /^(null)?$/i.test(threshold?.value ?? '') ? undefined : threshold,
    debug: readFlag('debug', optional(root, 'debug') ?? optional(root, 'configdebug'), reporter),
    reset: readFlag('reset', optional(root, 'reset'), reporter),
  };
  for (const element of root.children) {
    if (element.name === 'root') model.loggers.push(readLogger(element, ''));
    else if (element.name === 'logger' || element.name === 'category') {
      const name = required(element, 'name')?.value;
      if (name) model.loggers.push(readLogger(element, name));
    } else if (element.name === 'appender') {
      const name = required(element, 'name')?.value;
      if (name && model.appenders.has(name)) {
        reporter.warn(
          element.line,
          `there is an appender ${quoted(name)} already; this one is ignored`,
        );
      } else if (name) model.appenders.set(name, readComponent(element));
    } else if (element.name === 'renderer') {
      const rendered = required(element, 'renderedclass');
      const rendering = required(element, 'renderingclass');
      if (rendered && rendering) {
        model.renderers.push({
          renderedClass: rendered.value,
          component: newComponent(rendering.value, element.line),
        });
      }
    } else ignore(element);
  }
  return model;
}
