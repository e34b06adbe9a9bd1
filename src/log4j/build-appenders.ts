import { fallbackAppender } from '../appenders/fallback-appender.js';
import { type Appender, checkAppenders } from '../loggers/appender.js';
import { type BuildOptions, createAppender } from './appender-classes.js';
import { filtersOf } from './build-filter.js';
import { layoutOf } from './build-layout.js';
import { type Component, findAppender, type Log4jModel, type Setting } from './model.js';
import { quoted, type Reporter } from './problems.js';
import { construct, Settings } from './settings.js';

const MAX_NESTING = 20;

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
    if (/FallbackErrorHandler$/i.test(handler.className)) return resolve(handler.appenderRefs)[0];
    reporter.warn(
      handler.line,
      `the error handler ${quoted(handler.className)} is unknown, and is ignored`,
    );
    return undefined;
  }

  function build(name: string, settings: Settings): Appender | undefined {
    const parts = {
      name,
      get layout() {
        return layoutOf(settings);
      },
      get appenders() {
        return resolve(settings.component.appenderRefs);
      },
    };
    const appender = createAppender(settings, parts, options);
    if (!appender) return undefined;
    checkAppenders('what its factory returns', [appender]);
    settings.accept('Name');
    settings.children('errorhandler');
    appender.threshold = settings.level('Threshold') ?? appender.threshold;
    appender.filters = [...filtersOf(settings), ...(appender.filters ?? [])];
    return appender;
  }

  function resolveOne({ value: name, line }: Setting): Appender | undefined {
    const component = findAppender(model, name);
    if (!component || underWay.has(component) || underWay.size > MAX_NESTING) {
      const problem = !component
        ? 'is not defined'
        : underWay.has(component)
          ? 'refers to itself'
          : 'is nested too deep';
      reporter.warn(line, `the appender ${quoted(name)} ${problem}, and is skipped`);
      return undefined;
    }
    if (!built.has(component)) {
      underWay.add(component);
      reporter.note?.(
        component.line,
        `the appender ${quoted(name)} is a ${quoted(component.className)}`,
      );
      const primary = construct(component, reporter, (settings) => build(name, settings));
      const backup = backupOf(component);
      underWay.delete(component);
      built.set(
        component,
        primary && backup ? fallbackAppender(primary, backup) : (primary ?? backup),
      );
    }
    return built.get(component);
  }

  const resolve = (refs: Setting[]): Appender[] => [
    ...new Set(refs.flatMap((ref) => resolveOne(ref) ?? [])),
  ];
  return resolve;
}
