import { filtersOf } from '../../log4j/build-filter.js';
import { lookUp } from '../../log4j/classes.js';
import type { Log4jSource } from '../../log4j/decode.js';
import { isFileClass } from '../../log4j/file-plan.js';
import { type Component, findAppender, type Log4jModel, type Setting } from '../../log4j/model.js';
import { parseLog4j } from '../../log4j/parse.js';
import { type Log4jWarning, quoted, type Reporter } from '../../log4j/problems.js';
import { readLevel } from '../../log4j/read-value.js';
import { construct, type Settings } from '../../log4j/settings.js';
import type { Variables } from '../../log4j/variables.js';
import { accepts } from '../../loggers/appender.js';
import { ROOT } from '../../loggers/hierarchy.js';
import { checkKeys } from '../../options/check.js';
import type { Filter } from '../../record/filter.js';
import { DEBUG, type Level } from '../../record/level.js';
import type { Destination } from '../delivery/destination.js';
import { DESTINATION_CLASSES } from './appender-classes.js';
import { fileClass } from './file-class.js';

/** What came of a log4j file. As in log4j, an appender that can't be made is skipped with a warning. */
export interface Log4jDestinations {
  destinations: Destination[];
  warnings: Log4jWarning[];
}

/** One way from a logger to a destination, through the gates of any AsyncAppenders on it. */
interface Path {
  destination: Destination;
  gates: Filter[];
}

interface Route {
  /** Empty for the root. */
  logger: string;
  level: Level | undefined;
  isAdditive: boolean;
  paths: Path[];
}

const MAX_PATHS = 1000;

function gateOf(settings: Settings): Filter {
  settings.accept('Name');
  const gate = {
    threshold: settings.level('Threshold'),
    filters: filtersOf(settings),
    append() {},
  };
  return (event) => accepts(gate, event);
}

/** Gives the paths behind references. Each appender is built once, and only if it is used. */
function pathFinder(model: Log4jModel, reporter: Reporter): (refs: Setting[]) => Path[] {
  const built = new Map<Component, Path[]>();

  function build(settings: Settings): Path[] | undefined {
    const { component } = settings;
    const { className } = component;
    // Every destination is asynchronous already.
    if (lookUp({ AsyncAppender: true }, className)) {
      settings.accept('BufferSize', 'Blocking', 'LocationInfo');
      const gate = gateOf(settings);
      const paths = find(component.appenderRefs);
      if (paths.length > MAX_PATHS) throw new Error('it refers to too many appenders');
      return paths.map((path) => ({ ...path, gates: [gate, ...path.gates] }));
    }
    // A SocketAppender's other end is the collector itself.
    if (lookUp({ 'net.SocketAppender varia.NullAppender': true }, className)) return undefined;
    const create = isFileClass(className) ? fileClass : lookUp(DESTINATION_CLASSES, className);
    if (!create) throw new Error('the collector has no destination for it');
    const made = create(settings);
    const [name = className] = [...model.appenders].find(([, other]) => other === component) ?? [];
    return made && [{ destination: { ...made, name }, gates: [gateOf(settings)] }];
  }

  const find = (refs: Setting[]): Path[] =>
    refs.flatMap(({ value, line }) => {
      const component = findAppender(model, value);
      if (!component) {
        reporter.warn(line, `the appender ${quoted(value)} is not defined, and is skipped`);
        return [];
      }
      if (!built.has(component)) {
        // Set first, so that one that refers to itself ends there.
        built.set(component, []);
        built.set(component, construct(component, reporter, build) ?? []);
      }
      return built.get(component) ?? [];
    });
  return find;
}

/** Passes what log4j's hierarchy would bring to that destination. `routes` has the longest name first. */
function routeTo(destination: Destination, routes: Route[], threshold: Level | undefined): Filter {
  return (event) => {
    const chain = routes.filter(
      ({ logger }) => !logger || `${event.logger}.`.startsWith(`${logger}.`),
    );
    const level = chain.find((route) => route.level)?.level ?? DEBUG;
    if (event.level.value < Math.max(level.value, threshold?.value ?? -Infinity)) return false;
    const end = chain.findIndex(({ isAdditive }) => !isAdditive) + 1 || chain.length;
    return chain
      .slice(0, end)
      .some(({ paths }) =>
        paths.some(
          (path) => path.destination === destination && path.gates.every((gate) => gate(event)),
        ),
      );
  };
}

/**
 * The appenders of a log4j properties or XML file as destinations, each with the records that the
 * file's loggers, levels and additivity send it.
 * @throws Log4jError for a file that cannot be read.
 */
export function destinationsFromLog4j(
  source: Log4jSource,
  options: { variables?: Variables } = {},
): Log4jDestinations {
  checkKeys('destinationsFromLog4j', options, 'variables');
  const warnings: Log4jWarning[] = [];
  const reporter: Reporter = { warn: (line, message) => warnings.push({ line, message }) };
  const model = parseLog4j(source, options.variables ?? {}, reporter);
  const find = pathFinder(model, reporter);
  const byLogger = new Map<string, Route>();
  for (const { name, level, additivity, appenderRefs } of model.loggers) {
    const logger = name === ROOT ? '' : name;
    byLogger.set(logger, {
      logger,
      level: level ? readLevel(level, reporter) : byLogger.get(logger)?.level,
      isAdditive: additivity ?? true,
      paths: find(appenderRefs),
    });
  }
  const routes = [...byLogger.values()].sort((a, b) => b.logger.length - a.logger.length);
  const threshold = model.threshold && readLevel(model.threshold, reporter, null);
  const used = new Set(routes.flatMap(({ paths }) => paths.map(({ destination }) => destination)));
  return {
    destinations: Array.from(used, (destination) => ({
      ...destination,
      filters: [routeTo(destination, routes, threshold)],
    })),
    warnings: warnings.sort((a, b) => a.line - b.line),
  };
}
