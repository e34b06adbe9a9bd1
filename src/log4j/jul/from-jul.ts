import {
  type Component,
  type Log4jModel,
  type LoggerModel,
  newComponent,
  setParam,
  type Setting,
} from '../model.js';
import { quoted, type Reporter } from '../problems.js';
import { readFlag } from '../read-value.js';
import { fromJulLevel } from './levels.js';

/** A line of the file. In `shop.cart.level`, the owner is `shop.cart` and the option `level`. */
interface Property {
  key: string;
  owner: string;
  /** In lower case. */
  option: string;
  setting: Setting;
}

const PACKAGE = 'java.util.logging';
/** Tomcat tells handlers of one class apart by a prefix, as in `1catalina.org.apache.juli.FileHandler`. */
const TOMCAT_PREFIX = /^\d[^.]*\./;
const HANDLER_CLASS = /(^|\.)[A-Z]\w*Handler$/;

/** Whether the key marks a file as java.util.logging's. */
export function isJulKey(key: string): boolean {
  return /^java\.util\.logging\.|^handlers$|\.(handlers|level|useParentHandlers)$/i.test(key);
}

function toProperty([key, setting]: [string, Setting]): Property {
  const dot = key.lastIndexOf('.');
  const owner = key.slice(0, Math.max(dot, 0));
  return { key, owner, option: key.slice(dot + 1).toLowerCase(), setting };
}

const namesOf = ({ value, line }: Setting): Setting[] =>
  (value.match(/[^\s,]+/g) ?? []).map((name) => ({ value: name, line }));

function defaultFormatter(handlerClass: string): string {
  const writesXml = /FileHandler$/i.test(handlerClass) && !/\.juli\./i.test(handlerClass);
  return `${PACKAGE}.${writesXml ? 'XML' : 'Simple'}Formatter`;
}

class JulReader {
  private readonly loggers = new Map<string, LoggerModel>();
  /** By name in lower case. */
  private readonly handlers = new Map<string, Component>();
  /** Each formatter's `format`, by its class in lower case. */
  private readonly formats = new Map<string, Setting>();

  constructor(private readonly reporter: Reporter) {}

  read(properties: Property[]): Log4jModel {
    const line = properties[0]?.setting.line ?? 1;
    this.logger('', line).level = { value: 'INFO', line };
    this.readHandlerLists(properties);
    for (const property of properties) this.readProperty(property);
    for (const handler of this.handlers.values()) this.complete(handler);
    const loggers = [...this.loggers.values()];
    // A file of levels alone leaves the app's appenders where they are.
    for (const logger of loggers) logger.keepsAppenders ??= this.handlers.size === 0;
    return { appenders: this.handlers, loggers, renderers: [] };
  }

  private logger(name: string, line: number): LoggerModel {
    const logger = this.loggers.get(name) ?? { name, line, appenderRefs: [] };
    this.loggers.set(name, logger);
    return logger;
  }

  private declareHandler({ value, line }: Setting): void {
    if (this.handlers.has(value.toLowerCase())) return;
    const handler = newComponent(value.replace(TOMCAT_PREFIX, ''), line);
    this.handlers.set(value.toLowerCase(), { ...handler, julKind: 'handler' });
  }

  private attach(loggerName: string, list: Setting): void {
    const logger = this.logger(loggerName, list.line);
    logger.keepsAppenders = false;
    for (const name of namesOf(list)) {
      this.declareHandler(name);
      logger.appenderRefs.push(name);
    }
  }

  private readHandlerLists(properties: Property[]): void {
    const lists = properties.filter(({ option }) => option === 'handlers');
    const isTomcat = lists.some(({ setting }) => /\.juli\./i.test(setting.value));
    const hasRootList = lists.some(({ key }) => key.toLowerCase() === '.handlers');
    for (const { key, owner, setting } of lists) {
      // To Tomcat, `handlers` then only declares them.
      const onlyDeclares = isTomcat && hasRootList && key.toLowerCase() === 'handlers';
      if (onlyDeclares) for (const name of namesOf(setting)) this.declareHandler(name);
      else this.attach(owner, setting);
    }
    for (const { owner, option, setting } of properties) {
      if (option !== 'target' || !/MemoryHandler$/i.test(owner)) continue;
      for (const name of namesOf(setting)) this.declareHandler(name);
    }
    // A file with nothing but the FileHandler's settings means to use it.
    const fileSetting = properties.find(({ owner }) => /\.FileHandler$/i.test(owner))?.setting;
    if (fileSetting && !lists.length && !this.handlers.size) {
      this.attach('', { value: `${PACKAGE}.FileHandler`, line: fileSetting.line });
    }
  }

  private readProperty(property: Property): void {
    const { key, owner, option, setting } = property;
    const handler = this.handlers.get(owner.toLowerCase());
    const isOfUnusedHandler =
      HANDLER_CLASS.test(owner) && (option !== 'level' || owner.startsWith(PACKAGE));
    if (handler) this.readHandlerOption(handler, property);
    else if (option === 'handlers') return;
    else if (option === 'useparenthandlers') {
      this.logger(owner, setting.line).additivity = readFlag(key, setting, this.reporter);
    } else if (isOfUnusedHandler) return;
    else if (option === 'format') this.formats.set(owner.toLowerCase(), setting);
    else if (option === 'level') {
      const logger = this.logger(owner, setting.line);
      logger.level = fromJulLevel(setting, this.reporter) ?? logger.level;
    } else {
      this.reporter.warn(
        setting.line,
        `the property ${quoted(key)} is unknown here, and is ignored`,
      );
    }
  }

  private readHandlerOption(handler: Component, { option, setting }: Property): void {
    if (option === 'level' || option === 'push') {
      const level = fromJulLevel(setting, this.reporter);
      if (level) setParam(handler, option === 'level' ? 'Threshold' : option, level);
    } else if (option === 'target' && /MemoryHandler$/i.test(handler.className)) {
      handler.appenderRefs = namesOf(setting);
    } else setParam(handler, option, setting);
  }

  /** Gives a handler Java's defaults, and its formatter as a layout. */
  private complete(handler: Component): void {
    const { className, params, line } = handler;
    if (/ConsoleHandler$/i.test(className) && !params.has('threshold')) {
      setParam(handler, 'Threshold', { value: 'INFO', line });
    }
    const named = params.get('formatter') ?? { value: defaultFormatter(className), line };
    params.delete('formatter');
    if (handler.appenderRefs.length) return;
    const formatter: Component = { ...newComponent(named.value, named.line), julKind: 'formatter' };
    const ownFormat = this.formats.get(formatter.className.toLowerCase());
    const isSimple = /SimpleFormatter$/i.test(formatter.className);
    const format = ownFormat ?? (isSimple && this.formats.get(`${PACKAGE}.simpleformatter`));
    if (format) setParam(formatter, 'format', format);
    handler.children.push({ role: 'layout', component: formatter });
  }
}

/** The model of a logging.properties file of java.util.logging. */
export function fromJul(properties: Map<string, Setting>, reporter: Reporter): Log4jModel {
  return new JulReader(reporter).read([...properties].map(toProperty));
}
