import { type Renderer, renderers } from '../layouts/renderers.js';
import { ROOT } from '../loggers/hierarchy.js';
import { ALL, type Level } from '../record/level.js';
import type { BuildOptions } from './appender-classes.js';
import { appenderResolver } from './build-appenders.js';
import { instantiate } from './classes.js';
import type { Hierarchy } from './hierarchy.js';
import type { Log4jModel, Setting } from './model.js';
import { quoted, type Reporter } from './problems.js';
import { readLevel } from './read-value.js';

function renderOf(
  model: Log4jModel,
  earlier: Hierarchy['render'],
  reporter: Reporter,
): Hierarchy['render'] {
  const list = model.renderers.flatMap(({ renderedClass, component }): Renderer<unknown>[] => {
    const render = instantiate<(message: unknown) => string>('renderer', {}, component, reporter);
    // A JavaScript class has no package.
    const simpleName = renderedClass.split(/[.$]/).at(-1);
    return render && simpleName ? [[simpleName, render]] : [];
  });
  if (!list.length) return earlier;
  const render = renderers(...list);
  return (message) => render(message) ?? earlier?.(message);
}

/** Undefined for a logger that is to inherit its level, which the root can't. */
function levelOf(logger: string, setting: Setting, reporter: Reporter): Level | undefined {
  const level = readLevel(setting, reporter);
  if (!level && logger === ROOT) reporter.warn(setting.line, 'the root has no level to inherit');
  return level;
}

/** The hierarchy with the model merged into it. Appenders are built, but nothing is opened or applied. */
export function mergeModel(
  base: Hierarchy,
  model: Log4jModel,
  options: BuildOptions,
  reporter: Reporter,
): Hierarchy {
  const resolve = appenderResolver(model, options, reporter);
  const loggers = new Map(base.loggers);
  for (const { name, line, level, additivity, appenderRefs, keepsAppenders } of model.loggers) {
    const key = name || ROOT;
    const own = { ...loggers.get(key) };
    if (!keepsAppenders) own.appenders = resolve(appenderRefs);
    const chosen = level && levelOf(key, level, reporter);
    if (chosen || (level && key !== ROOT)) own.level = chosen;
    own.additivity = additivity ?? own.additivity;
    loggers.set(key, own);
    const names = appenderRefs.map(({ value }) => value).join(', ');
    reporter.note?.(
      line,
      `the logger ${quoted(key)} has level ${chosen?.name ?? 'unset'} and appenders ${quoted(names)}`,
    );
  }
  return {
    loggers,
    threshold: model.threshold ? readLevel(model.threshold, reporter, ALL) : base.threshold,
    render: renderOf(model, base.render, reporter),
  };
}
