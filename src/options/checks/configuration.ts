import { isUrl } from '../../platform/url.js';
import { checkCount, checkList, checkType, fieldsOf, invalid, toBytes } from '../check.js';
import { toLevel } from '../to-level.js';

/** One of ours that lacks its brackets. It is a function too, but takes no event. */
function isFactory(value: unknown): boolean {
  const names = /^((json|pattern|simple|ttcc|html|xml)Layout|denyAll)$/;
  return typeof value === 'function' && !value.length && names.test(value.name);
}

/** Refuses a list with anything but appenders in it. */
export function appenders(option: string, list: unknown): void {
  const isAppender = (item: unknown): unknown => (item as { append?: unknown } | null)?.append;
  checkList(option, list as unknown[], 'appenders such as consoleAppender()', isAppender);
}

/** The options that all appenders share, and that there is none besides `ownKeys`. */
export function appender(name: string, options: unknown, ownKeys: string): void {
  const { layout, filters } = fieldsOf(name, options, `${ownKeys} threshold filters`.trim());
  checkType('layout', layout, 'function');
  if (isFactory(layout)) invalid('layout', layout, 'a layout such as jsonLayout()');
  const isFilter = (filter: unknown): boolean => typeof filter === 'function' && !isFactory(filter);
  checkList('filters', filters as unknown[], 'functions of an event', isFilter);
}

function logger(option: string, value: unknown): void {
  const settings = fieldsOf(option, value, 'level appenders additivity');
  checkType(`${option}.additivity`, settings.additivity, 'boolean');
  toLevel(settings.level ?? 'all', `${option}.level`);
  appenders(`${option}.appenders`, settings.appenders);
}

/** The argument of `configure`. */
export function configuration(options: unknown): void {
  const fields = fieldsOf(
    'configure',
    options,
    'root loggers threshold redact render app storage workerUrl',
  );
  const { app, render, root = {}, loggers = {}, storage = {}, workerUrl } = fields;
  checkType('app', app, 'object');
  checkType('render', render, 'function');
  if (workerUrl && !isUrl(workerUrl)) checkType('workerUrl', workerUrl, 'string');
  const { maxSize = 1, maxAgeDays } = fieldsOf('storage', storage, 'maxSize maxAgeDays');
  toBytes('storage.maxSize', maxSize);
  checkCount('storage.maxAgeDays', maxAgeDays, 1);
  logger('root', root);
  if (!loggers || typeof loggers !== 'object') invalid('loggers', loggers, 'an object');
  for (const [name, settings] of Object.entries(loggers)) logger(`loggers["${name}"]`, settings);
}
