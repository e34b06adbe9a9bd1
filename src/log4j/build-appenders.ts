import { fallbackAppender } from '../appenders/fallback-appender.js';
import { type Appender, checkAppenders } from '../loggers/appender.js';
import { appenderClass, type BuildOptions } from './appender-classes.js';
import { filtersOf } from './build-filter.js';
import { layoutOf } from './build-layout.js';
import { type AppenderParts, warnOfClass } from './classes.js';
import { type Component, findAppender, type Log4jModel, type Setting } from './model.js';
import { quoted, type Reporter } from './problems.js';
import { construct, Settings } from './settings.js';
import { substituteClass } from './substitute-class.js';

const MAX_NESTING = 20;

/** Sets what every appender has, whatever its class. */
function withCommonOptions(appender: Appender, settings: Settings): Appender {
  checkAppenders('what its factory returns', [appender]);
  settings.accept('Name');
  settings.children('errorhandler');
  appender.threshold = settings.level('Threshold') ?? appender.threshold;
  appender.filters = [...filtersOf(settings), ...(appender.filters ?? [])];
  return appender;
}

/** Gives the appenders behind references. As in log4j, each is built once, and only if it is used. */
export function appenderResolver(
  model: Log4jModel,
  options: BuildOptions,
  reporter: Reporter,
): (refs: Setting[]) => Appender[] {
  const built = new Map<Component, Appender | undefined>();
  const underWay = new Set<Component>();

  function backupOf(component: Component): Appender | undefined {
    const handler = new Settings(component, reporter).children('errorhandler').at(-1);
    if (!handler || /OnlyOnceErrorHandler$/i.test(handler.className)) return undefined;
    // A handler that names an appender is a fallback, whoever wrote its class.
    const isFallback =
      /FallbackErrorHandler$/i.test(handler.className) || handler.appenderRefs.length > 0;
    if (isFallback) return resolve(handler.appenderRefs)[0];
    reporter.warn(
      handler.line,
      `the error handler ${quoted(handler.className)} is unknown, and is ignored`,
    );
    return undefined;
  }

  function build(name: string, written: Component): Appender | undefined {
    const isKnown = appenderClass(written.className);
    const component = isKnown
      ? written
      : (substituteClass('appender', written, reporter) ?? written);
    const create = appenderClass(component.className);
    if (!create) {
      warnOfClass('appender', component, reporter);
      return undefined;
    }
    return construct(component, reporter, (settings) => {
      const appender = create(settings, partsOf(name, settings), options);
      return appender && withCommonOptions(appender, settings);
    });
  }

  function partsOf(name: string, settings: Settings): AppenderParts {
    return {
      name,
      get layout() {
        return layoutOf(settings);
      },
      get appenders() {
        return resolve(settings.component.appenderRefs);
      },
    };
  }

  function buildWithBackup(name: string, component: Component): Appender | undefined {
    reporter.note?.(
      component.line,
      `the appender ${quoted(name)} is a ${quoted(component.className)}`,
    );
    underWay.add(component);
    const primary = build(name, component);
    const backup = backupOf(component);
    underWay.delete(component);
    return primary && backup ? fallbackAppender(primary, backup) : (primary ?? backup);
  }

  function resolveOne({ value: name, line }: Setting): Appender | undefined {
    function skip(problem: string): undefined {
      reporter.warn(line, `the appender ${quoted(name)} ${problem}, and is skipped`);
    }

    const component = findAppender(model, name);
    if (!component) return skip('is not defined');
    if (underWay.has(component)) return skip('refers to itself');
    if (underWay.size > MAX_NESTING) return skip(`is nested more than ${MAX_NESTING} deep`);
    if (!built.has(component)) built.set(component, buildWithBackup(name, component));
    return built.get(component);
  }

  const resolve = (refs: Setting[]): Appender[] => [
    ...new Set(refs.flatMap((ref) => resolveOne(ref) ?? [])),
  ];
  return resolve;
}
