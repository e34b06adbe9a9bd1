import {
  type Component,
  type Log4jModel,
  type LoggerModel,
  newComponent,
  setParam,
  type Setting,
} from './model.js';
import { Log4jError, NEWER_FORMAT, quoted, type Reporter } from './problems.js';
import { unescapeParam } from './properties.js';
import { readFlag } from './read-value.js';
import type { Expand } from './variables.js';
import type { XmlElement } from './xml/read-xml.js';

const ROOT_NAME = /^(\w+:)?configuration$/;
const NAMESPACE_ATTRIBUTE = /^(xmlns|xsi:)/;
/** An error handler's loggers. Here a fallback replaces its appender on all of them. */
const LOGGER_REFS = ['root-ref', 'logger-ref'];
const LOG4J_2_ELEMENTS = ['appenders', 'loggers'];

class ModelReader {
  private readonly model: Log4jModel = { appenders: new Map(), loggers: [], renderers: [] };

  constructor(
    private readonly expand: Expand,
    private readonly reporter: Reporter,
  ) {}

  read(root: XmlElement): Log4jModel {
    const { model, reporter } = this;
    this.checkAttributes(root, ['threshold', 'debug', 'configdebug', 'reset']);
    const threshold = this.optional(root, 'threshold');
    if (threshold && !/^(null)?$/i.test(threshold.value)) model.threshold = threshold;
    const debug = this.optional(root, 'debug') ?? this.optional(root, 'configdebug');
    model.debug = readFlag('debug', debug, reporter);
    model.reset = readFlag('reset', this.optional(root, 'reset'), reporter);
    for (const element of root.children) this.readTopLevel(element);
    return model;
  }

  private readTopLevel(element: XmlElement): void {
    switch (element.name) {
      case 'root':
        return this.addLogger(element, '');
      case 'logger':
      case 'category':
        return this.addLogger(element, this.required(element, 'name')?.value);
      case 'appender':
        return this.addAppender(element);
      case 'renderer':
        return this.addRenderer(element);
      default:
        return this.ignore(element);
    }
  }

  private addLogger(element: XmlElement, name: string | undefined): void {
    if (name === undefined) return;
    this.checkAttributes(element, ['name', 'class', 'additivity']);
    const written = this.optional(element, 'additivity');
    const additivity = readFlag('additivity', written, this.reporter) ?? true;
    const logger: LoggerModel = { name, line: element.line, additivity, appenderRefs: [] };
    for (const child of element.children) {
      const isLevel = child.name === 'level' || child.name === 'priority';
      if (isLevel) logger.level = this.required(child, 'value');
      else if (child.name === 'appender-ref') this.addRef(logger.appenderRefs, child);
      else this.ignore(child);
    }
    this.model.loggers.push(logger);
  }

  private addAppender(element: XmlElement): void {
    const name = this.required(element, 'name')?.value;
    if (!name) return;
    if (this.model.appenders.has(name)) {
      this.warn(element, `there is an appender ${quoted(name)} already; this one is ignored`);
      return;
    }
    this.model.appenders.set(name, this.readComponent(element));
  }

  private addRenderer(element: XmlElement): void {
    const rendered = this.required(element, 'renderedclass');
    const rendering = this.required(element, 'renderingclass');
    if (!rendered || !rendering) return;
    const component = newComponent(rendering.value, element.line);
    this.model.renderers.push({ renderedClass: rendered.value, component });
  }

  private readComponent(element: XmlElement): Component {
    this.checkAttributes(element, ['name', 'class']);
    const component = newComponent(this.optional(element, 'class')?.value ?? '', element.line);
    for (const child of element.children) {
      if (LOGGER_REFS.includes(child.name)) continue;
      if (child.name === 'param') this.addParam(component, child);
      else if (child.name === 'appender-ref') this.addRef(component.appenderRefs, child);
      else component.children.push({ role: child.name, component: this.readComponent(child) });
    }
    return component;
  }

  private addParam(component: Component, element: XmlElement): void {
    this.checkAttributes(element, ['name', 'value']);
    const name = this.required(element, 'name');
    const value = unescapeParam(element.attributes.get('value') ?? '');
    if (name) setParam(component, name.value, this.expand({ value, line: element.line }));
  }

  private addRef(refs: Setting[], element: XmlElement): void {
    const ref = this.required(element, 'ref');
    if (ref) refs.push(ref);
  }

  private optional({ attributes, line }: XmlElement, name: string): Setting | undefined {
    const value = attributes.get(name);
    return value === undefined ? undefined : this.expand({ value, line });
  }

  private required(element: XmlElement, name: string): Setting | undefined {
    const value = this.optional(element, name)?.value.trim();
    if (value) return { value, line: element.line };
    this.warn(element, `<${element.name}> has no ${name}, and is ignored`);
    return undefined;
  }

  private checkAttributes(element: XmlElement, known: string[]): void {
    for (const key of element.attributes.keys()) {
      if (known.includes(key) || NAMESPACE_ATTRIBUTE.test(key)) continue;
      const attribute = `the attribute ${quoted(key)} of <${element.name}>`;
      this.warn(element, `${attribute} is unknown, and is ignored`);
    }
  }

  private ignore(element: XmlElement): void {
    this.warn(element, `the element <${element.name}> is unknown here, and is ignored`);
  }

  private warn({ line }: XmlElement, message: string): void {
    this.reporter.warn(line, message);
  }
}

/** The model of a log4j.xml file. */
export function fromXml(root: XmlElement, expand: Expand, reporter: Reporter): Log4jModel {
  const { name, line, children } = root;
  if (!ROOT_NAME.test(name)) {
    throw new Log4jError(`the root element is <${name}>, not <log4j:configuration>`, line);
  }
  const newer = children.find((child) => LOG4J_2_ELEMENTS.includes(child.name));
  if (newer) throw new Log4jError(NEWER_FORMAT, newer.line);
  return new ModelReader(expand, reporter).read(root);
}
