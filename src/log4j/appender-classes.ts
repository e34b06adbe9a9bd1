import { asyncAppender } from '../appenders/async-appender.js';
import { consoleAppender } from '../appenders/console-appender.js';
import { fileAppender } from '../appenders/file-appender.js';
import { nullAppender } from '../appenders/null-appender.js';
import { anyTrigger } from '../appenders/policies/any-trigger.js';
import { startupTrigger } from '../appenders/policies/startup-trigger.js';
import { rewriteAppender } from '../appenders/rewrite-appender.js';
import { rollingFile } from '../appenders/rolling-file.js';
import type { ShipOptions } from '../channel/ship-options.js';
import type { Appender } from '../loggers/appender.js';
import { type AppenderParts, lookUp, registeredClass } from './classes.js';
import { filePlanOf, isFileClass } from './file-plan.js';
import { memoryHandler } from './jul/memory-handler.js';
import { quoted } from './problems.js';
import { isServerClass, MAIL_BUFFER_SIZE } from './server-classes.js';
import { construct, type Settings } from './settings.js';

/** What the appenders need to know besides the file. */
export interface BuildOptions {
  ship?: ShipOptions;
  /** The page was already logging by an earlier version of the file, so nothing is emptied or rolled. */
  reloading?: boolean;
}

type AppenderClass = (
  settings: Settings,
  parts: AppenderParts,
  options: BuildOptions,
) => Appender | undefined;

const storedFile: AppenderClass = (settings, parts, { reloading }) => {
  const plan = filePlanOf(settings);
  if (!plan) return undefined;
  const { file, naming, trigger } = plan;
  const rollsNow = plan.rollAtStart && !reloading;
  const { layout } = parts;
  if (!layout) settings.warn(`${quoted(parts.name)} has no usable layout, so it writes JSON lines`);
  settings.reporter.note?.(
    settings.component.line,
    `${quoted(parts.name)} writes to ${quoted(file)}`,
  );
  return fileAppender({
    file,
    naming,
    layout,
    trigger: rollsNow ? anyTrigger(trigger ?? {}, startupTrigger()) : trigger,
    append: plan.append || reloading,
    header: 'opening',
  });
};

const toCollector: AppenderClass = (settings, { name }, { ship }) => {
  if (!ship) {
    settings.warn(
      `${quoted(name)} needs a server, and is skipped. Run \`logspool collect\` and pass its URL as the option "collector"`,
    );
    return undefined;
  }
  // Hosts, addresses and layouts are the collector's business.
  settings.accept();
  for (const role of ['layout', 'triggeringpolicy', 'evaluator', 'connectionsource']) {
    settings.children(role);
  }
  const isMail = /SMTPAppender$/i.test(settings.component.className);
  const buffered = isMail ? (settings.integer('BufferSize') ?? MAIL_BUFFER_SIZE) : 0;
  return rollingFile({
    file: `${name}.ndjson`,
    // SMTPAppender sends its buffer when an error comes.
    ship: isMail ? { level: 'error', context: Math.max(buffered - 1, 0), ...ship } : ship,
  });
};

function addedProperties(settings: Settings): Record<string, string> | undefined {
  const list = settings.text('Properties');
  if (!list && !/PropertyRewritePolicy$/i.test(settings.component.className)) {
    settings.warn('only PropertyRewritePolicy is known; use rewriteAppender for other changes');
    return undefined;
  }
  const pairs = (list ?? '').split(',').map((pair) => pair.split('=').map((part) => part.trim()));
  return Object.fromEntries(pairs.filter((pair) => pair.length > 1)) as Record<string, string>;
}

const APPENDERS: Record<string, AppenderClass> = {
  'ConsoleAppender java.util.logging.ConsoleHandler': (settings, { layout }) => {
    settings.accept('Target', 'Follow', 'ImmediateFlush', 'Encoding');
    return consoleAppender({ layout });
  },
  'varia.NullAppender': (settings) => {
    settings.children('layout');
    return nullAppender();
  },
  'java.util.logging.MemoryHandler': (settings, { appenders }) =>
    memoryHandler(settings, appenders),
  AsyncAppender: (settings, { appenders }) => {
    settings.accept('LocationInfo');
    return asyncAppender(appenders, {
      bufferSize: settings.integer('BufferSize'),
      blocking: settings.flag('Blocking'),
    });
  },
  'rewrite.RewriteAppender': (settings, { appenders }) => {
    const [policy] = settings.children('rewritepolicy');
    const added = policy && construct(policy, settings.reporter, addedProperties);
    return rewriteAppender(appenders, ({ mdc }) => added && { mdc: { ...added, ...mdc } });
  },
};

/** What makes that class of appender, without its threshold and filters. It may warn or throw. */
export function appenderClass(className: string): AppenderClass | undefined {
  const known = registeredClass('appender', className) ?? lookUp(APPENDERS, className);
  if (known) return known;
  if (isFileClass(className)) return storedFile;
  return isServerClass(className) ? toCollector : undefined;
}
