import { type Log4jModel, type LoggerModel, newComponent, type Setting } from './model.js';
import { quoted, type Reporter } from './problems.js';
import { listOf, readAppenders } from './properties-appenders.js';
import { readFlag } from './read-value.js';

/** `LEVEL, appender, …`, where the level may be left out. */
function readLogger(name: string, { value, line }: Setting): LoggerModel {
  const [level = '', ...appenders] = value.split(',');
  return {
    name,
    line,
    level: level.trim() ? { value: level, line } : undefined,
    appenderRefs: listOf({ value: appenders.join(), line }),
  };
}

/** The names of the appenders that loggers and other appenders refer to, in lower case. */
function referencedNames(loggers: LoggerModel[], appenderKeys: Map<string, Setting>): Set<string> {
  const ofAppenders = [...appenderKeys]
    .filter(([key]) => /\.appender-ref$/i.test(key))
    .flatMap(([, setting]) => listOf(setting));
  const ofLoggers = loggers.flatMap((logger) => logger.appenderRefs);
  return new Set([...ofAppenders, ...ofLoggers].map(({ value }) => value.toLowerCase()));
}

/** The model of a log4j.properties file, from its expanded `log4j.` keys. */
export function fromProperties(properties: Map<string, Setting>, reporter: Reporter): Log4jModel {
  const model: Log4jModel = { appenders: new Map(), loggers: [], renderers: [] };
  const loggers = new Map<string, LoggerModel>();
  const additivity = new Map<string, Setting>();
  const appenderKeys = new Map<string, Setting>();
  const hasRootLogger = [...properties.keys()].some((key) => /^log4j\.rootLogger$/i.test(key));

  for (const [key, setting] of properties) {
    const [, word = '', ...rest] = key.split('.');
    const name = rest.join('.');
    switch (word.toLowerCase() + (name && '.NAME')) {
      case 'rootlogger':
        loggers.set('', readLogger('', setting));
        break;
      case 'rootcategory':
        if (!hasRootLogger) loggers.set('', readLogger('', setting));
        break;
      case 'logger.NAME':
      case 'category.NAME':
        loggers.set(name, readLogger(name, setting));
        break;
      case 'additivity.NAME':
        additivity.set(name, setting);
        break;
      case 'appender.NAME':
        appenderKeys.set(name, setting);
        break;
      case 'renderer.NAME':
        model.renderers.push({
          renderedClass: name,
          component: newComponent(setting.value, setting.line),
        });
        break;
      case 'threshold':
        model.threshold = setting;
        break;
      case 'debug':
      case 'configdebug':
        model.debug = readFlag(key, setting, reporter);
        break;
      case 'reset':
        model.reset = readFlag(key, setting, reporter);
        break;
      default:
        reporter.warn(setting.line, `the property ${quoted(key)} is unknown here, and is ignored`);
    }
  }

  for (const [name, setting] of additivity) {
    const logger = loggers.get(name);
    const loggerKey = quoted(`log4j.logger.${name}`);
    if (logger) logger.additivity = readFlag('additivity', setting, reporter);
    else {
      reporter.warn(
        setting.line,
        `as in log4j, additivity is ignored without a line for ${loggerKey}`,
      );
    }
  }
  model.loggers = [...loggers.values()];
  model.appenders = readAppenders(appenderKeys, referencedNames(model.loggers, appenderKeys));
  return model;
}
