import { DEFAULT_JUL_FORMAT, patternOfJulFormat } from './jul-format.js';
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

const FILE_HANDLER = 'java.util.logging.FileHandler';
const FORMAT_KEY = 'java.util.logging.simpleformatter.format';
const LEVELS = new Map(
  Object.entries({
    SEVERE: 'ERROR',
    WARNING: 'WARN',
    CONFIG: 'INFO',
    FINE: 'DEBUG',
    FINER: 'TRACE',
    FINEST: 'TRACE',
  }),
);

/** Whether the key marks a file as java.util.logging's. */
export function isJulKey(key: string): boolean {
  return /^(\.?handlers$|\.level$|java\.util\.logging\.)/i.test(key);
}

const levelOf = ({ value, line }: Setting): Setting => ({
  value: LEVELS.get(value.trim().toUpperCase()) ?? value,
  line,
});

const namesOf = ({ value, line }: Setting): Setting[] =>
  (value.match(/[^\s,]+/g) ?? []).map((name) => ({ value: name, line }));

function layoutOf(formatter: Setting, format: Setting | undefined, reporter: Reporter): Component {
  const { value, line } = formatter;
  if (/\.XMLFormatter\s*$/i.test(value))
    return newComponent('org.apache.log4j.xml.XMLLayout', line);
  if (!/\.SimpleFormatter\s*$/i.test(value)) return newComponent(value, line);
  const own = format && patternOfJulFormat(format.value);
  if (format && !own)
    reporter.warn(format.line, 'this format is not understood, so the default is used');
  const layout = newComponent('org.apache.log4j.EnhancedPatternLayout', line);
  setParam(layout, 'ConversionPattern', {
    value: own || patternOfJulFormat(DEFAULT_JUL_FORMAT)!,
    line,
  });
  return layout;
}

/** The model of a logging.properties file of java.util.logging. */
export function fromJul(properties: Map<string, Setting>, reporter: Reporter): Log4jModel {
  const [[, { line: firstLine }]] = properties as unknown as [[string, Setting]];
  const root: LoggerModel = {
    name: '',
    line: firstLine,
    level: { value: 'INFO', line: firstLine },
    appenderRefs: [],
  };
  const loggers = new Map([['', root]]);
  const loggerOf = (name: string, line: number): LoggerModel =>
    loggers.get(name) ?? loggers.set(name, { name, line, appenderRefs: [] }).get(name)!;
  const handlers = new Map<string, Component>();
  const addHandler = ({ value, line }: Setting): void => {
    if (!handlers.has(value.toLowerCase()))
      handlers.set(value.toLowerCase(), newComponent(value, line));
  };

  const entries = [...properties].map(([key, setting]) => {
    const dot = key.lastIndexOf('.');
    return { key, owner: key.slice(0, Math.max(dot, 0)), option: key.slice(dot + 1), setting };
  });
  for (const { owner, option, setting } of entries) {
    if (option.toLowerCase() !== 'handlers') continue;
    (loggerOf(owner, setting.line).appenderRefs = namesOf(setting)).forEach(addHandler);
  }
  // A file with nothing but the FileHandler's settings means to use it.
  if (!handlers.size && entries.some(({ owner }) => /\.FileHandler$/i.test(owner))) {
    (root.appenderRefs = [{ value: FILE_HANDLER, line: firstLine }]).forEach(addHandler);
  }

  let format: Setting | undefined;
  for (const { key, owner, option, setting } of entries) {
    const word = option.toLowerCase();
    const handler = handlers.get(owner.toLowerCase());
    if (key.toLowerCase() === FORMAT_KEY) format = setting;
    else if (handler && word === 'level') setParam(handler, 'Threshold', levelOf(setting));
    else if (handler) setParam(handler, option, setting);
    else if (word === 'handlers' || /^java\.util\.logging\.\w+Handler$/i.test(owner)) continue;
    else if (word === 'level') loggerOf(owner, setting.line).level = levelOf(setting);
    else if (word === 'useparenthandlers')
      loggerOf(owner, setting.line).additivity = readFlag(option, setting, reporter);
    else reporter.warn(setting.line, `the property ${quoted(key)} is unknown here, and is ignored`);
  }

  for (const handler of handlers.values()) {
    const { className, params, line } = handler;
    const isConsole = /\.ConsoleHandler$/i.test(className);
    if (isConsole && !params.has('threshold'))
      setParam(handler, 'Threshold', { value: 'INFO', line });
    const formatter = params.get('formatter') ?? {
      value: isConsole ? '.SimpleFormatter' : '.XMLFormatter',
      line,
    };
    params.delete('formatter');
    handler.children.push({ role: 'layout', component: layoutOf(formatter, format, reporter) });
  }
  const appenders = new Map([...handlers.values()].map((handler) => [handler.className, handler]));
  return { appenders, loggers: [...loggers.values()], renderers: [] };
}
