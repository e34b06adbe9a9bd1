// A query in a URL: session, level, logger, mdc.KEY, app, environment, version, text, from and to.
import { levelNamed } from '../levels.js';
import type { Conditions } from './conditions.js';
import { toTime } from './record-filter.js';

const MDC_PREFIX = 'mdc.';
const PLAIN_NAMES = ['app', 'environment', 'version', 'text'] as const;

const isPlain = (name: string): name is (typeof PLAIN_NAMES)[number] =>
  (PLAIN_NAMES as readonly string[]).includes(name);

/** Conditions that can be written in a URL. */
export type TextConditions = Conditions & { text?: string };

/** Reads the parameters of a query, and leaves others alone. Throws a TypeError for a wrong value. */
export function conditionsOfParams(params: Iterable<[string, string]>): TextConditions {
  const conditions: TextConditions = { loggers: [], hiddenLoggers: [], mdc: [] };
  for (const [name, value] of params) {
    if (name.startsWith(MDC_PREFIX)) conditions.mdc.push([name.slice(MDC_PREFIX.length), value]);
    else if (name === 'session') conditions.session = value;
    // A form sends its empty fields too.
    else if (!value) continue;
    else if (isPlain(name)) conditions[name] = value;
    else if (name === 'logger' && value !== 'root') conditions.loggers.push(value);
    else if (name === 'level') conditions.level = levelNamed(value);
    else if (name === 'from' || name === 'to') {
      conditions[name] = toTime(name, /^\d+$/.test(value) ? Number(value) : value);
    }
  }
  return conditions;
}

/** The parameters that `conditionsOfParams` reads back. */
export function paramsOf(conditions: Partial<TextConditions>): [string, string][] {
  const {
    session,
    level,
    loggers = [],
    mdc = [],
    app,
    environment,
    version,
    text,
    from,
    to,
  } = conditions;
  const params: [string, string][] = [];
  const single = { session, level: level?.name, app, environment, version, from, to };
  for (const [name, value] of Object.entries(single)) {
    if (value !== undefined) params.push([name, `${value}`]);
  }
  for (const logger of loggers) params.push(['logger', logger]);
  for (const [key, value] of mdc) params.push([MDC_PREFIX + key, value]);
  if (text) params.push(['text', text]);
  return params;
}
