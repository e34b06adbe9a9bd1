import { type ShipOptions, toShipSpec } from '../channel/ship-options.js';
import type { Owner } from '../loggers/appender.js';
import type { Configuration } from '../loggers/configuration.js';
import { configureSpool } from '../loggers/configure.js';
import { spoolOf } from '../loggers/spool.js';
import { checkKeys, checkType } from '../options/check.js';
import { print } from '../platform/print.js';
import { isUrl } from '../platform/url.js';
import type { Log4jSource } from './decode.js';
import { type Hierarchy, presentHierarchy, withHierarchy } from './hierarchy.js';
import { mergeModel } from './merge-model.js';
import { parseLog4j } from './parse.js';
import type { Log4jWarning, Reporter } from './problems.js';
import type { Variables } from './variables.js';

/** The options of `configureLog4j`. Those of `configure` stay as they are unless they are given. */
export interface Log4jOptions extends Pick<
  Configuration,
  'redact' | 'app' | 'storage' | 'workerUrl'
> {
  /** Values for `${name}`. They come before the file's own properties. */
  variables?: Variables;
  /** The encoding of the source's bytes, such as `windows-1251`. The default is UTF-8. */
  encoding?: string;
  /** The instance to configure, from `createLogspool`. By default, the page's own. */
  logspool?: Owner;
  /** Drops the present levels and appenders first, as `log4j.reset=true` does. */
  reset?: boolean;
  /** Where appenders that need a server ship to. Without it they are skipped. */
  collector?: string | URL | ShipOptions;
  /** Prints each step to the console, as `log4j.debug=true` does. */
  debug?: boolean;
  /** Gets each warning, in place of the console. */
  onWarning?: (warning: Log4jWarning) => void;
}

/** What came of a configuration. */
export interface Log4jResult {
  /** In the order of their lines. */
  warnings: Log4jWarning[];
}

export const OPTION_KEYS =
  'variables encoding logspool reset collector debug onWarning redact app storage workerUrl';
const MAX_PRINTED_WARNINGS = 50;

function shipOf(collector: Log4jOptions['collector']): ShipOptions | undefined {
  const ship = typeof collector === 'string' || isUrl(collector) ? { url: collector } : collector;
  if (ship !== undefined) toShipSpec(ship);
  return ship;
}

/** Refuses wrong options. `keys` are all that the caller takes. */
export function checkOptions(caller: string, options: Log4jOptions, keys: string): void {
  checkKeys(caller, options, keys);
  checkType('variables', options.variables, 'object');
  checkType('encoding', options.encoding, 'string');
  checkType('logspool', options.logspool, 'object');
  checkType('reset', options.reset, 'boolean');
  checkType('debug', options.debug, 'boolean');
  checkType('onWarning', options.onWarning, 'function');
  shipOf(options.collector);
}

/** The hierarchy that a file is merged into. By default it is the one in force. */
export interface ApplyTarget {
  base?: Hierarchy;
  /** An earlier version of the same file is in force. */
  reloading?: boolean;
}

interface Prepared extends Log4jResult {
  hierarchy: Hierarchy;
  /** The steps that `debug` prints. */
  notes: Log4jWarning[];
}

function prepare(source: Log4jSource, options: Log4jOptions, target: ApplyTarget = {}): Prepared {
  const { base = presentHierarchy(spoolOf(options.logspool)), reloading } = target;
  const warnings: Log4jWarning[] = [];
  const notes: Log4jWarning[] = [];
  const reporter: Reporter = {
    warn: (line, message) => warnings.push({ line, message }),
    note: (line, message) => notes.push({ line, message }),
  };
  const variables = options.variables ?? {};
  const model = parseLog4j(source, variables, reporter, options.encoding);
  const start = options.reset || model.reset ? { loggers: new Map() } : base;
  const hierarchy = mergeModel(
    start,
    model,
    { ship: shipOf(options.collector), reloading },
    reporter,
  );
  // Without `reset`, a file of levels alone may be meant for appenders that the app adds later.
  const hasAppender = [...hierarchy.loggers.values()].some(({ appenders }) => appenders?.length);
  if (options.reset && !hasAppender && !warnings.length) {
    reporter.warn(1, 'no logger has an appender, so nothing is logged');
  }
  const debug = options.debug ?? model.debug ?? `${variables['log4j.debug']}` === 'true';
  warnings.sort((one, other) => one.line - other.line);
  return { hierarchy, warnings, notes: debug ? notes : [] };
}

function printLine(method: 'log' | 'warn', { line, message }: Log4jWarning): void {
  print(method, `logspool: log4j configuration, line ${line}: ${message}`);
}

function printWarnings(warnings: Log4jWarning[]): void {
  for (const warning of warnings.slice(0, MAX_PRINTED_WARNINGS)) printLine('warn', warning);
  const unprinted = warnings.length - MAX_PRINTED_WARNINGS;
  if (unprinted > 0) print('warn', `logspool: and ${unprinted} more warnings`);
}

/** Merges the file into the target, and applies the result. */
export function applyLog4j(
  source: Log4jSource,
  options: Log4jOptions,
  target?: ApplyTarget,
): Log4jResult {
  const { hierarchy, warnings, notes } = prepare(source, options, target);
  const { redact, app, storage, workerUrl, onWarning } = options;
  const spool = spoolOf(options.logspool);
  const given = Object.entries({ redact, app, storage, workerUrl }).filter(
    ([, value]) => value !== undefined,
  );
  configureSpool(spool, { ...withHierarchy(spool, hierarchy), ...Object.fromEntries(given) });

  for (const note of notes) printLine('log', note);
  if (onWarning) for (const warning of warnings) onWarning(warning);
  else printWarnings(warnings);
  return { warnings };
}

/**
 * Configures logging from the text or bytes of a log4j.properties, log4j.xml or logging.properties.
 * As in log4j, it adds to the present hierarchy, and goes on past what it doesn't know.
 * @throws Log4jError for a file that cannot be read, and the old configuration stays in force.
 */
export function configureLog4j(source: Log4jSource, options: Log4jOptions = {}): Log4jResult {
  checkOptions('configureLog4j', options, OPTION_KEYS);
  return applyLog4j(source, options);
}

/** Gives the warnings, or throws the error, that `configureLog4j` would. It applies and prints nothing. */
export function checkLog4j(source: Log4jSource, options: Log4jOptions = {}): Log4jResult {
  checkOptions('checkLog4j', options, OPTION_KEYS);
  return { warnings: prepare(source, options).warnings };
}
