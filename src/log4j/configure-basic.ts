import { consoleAppender } from '../appenders/console-appender.js';
import { patternLayout } from '../layouts/pattern-layout.js';
import type { Appender } from '../loggers/appender.js';
import { configureSpool } from '../loggers/configure.js';
import { ROOT } from '../loggers/hierarchy.js';
import { defaultSpool } from '../loggers/spool.js';
import { presentHierarchy, withHierarchy } from './hierarchy.js';

/** log4j's BasicConfigurator: adds the appender to the root, by default a console in the TTCC pattern. */
export function configureBasic(
  appender: Appender = consoleAppender({ layout: patternLayout('%r [%t] %p %c %x - %m%n') }),
): void {
  const spool = defaultSpool();
  const hierarchy = presentHierarchy(spool);
  const root = hierarchy.loggers.get(ROOT);
  hierarchy.loggers.set(ROOT, { ...root, appenders: [...(root?.appenders ?? []), appender] });
  configureSpool(spool, withHierarchy(spool, hierarchy));
}

/** Closes and removes every appender and level. Redaction, `app`, `storage` and `workerUrl` stay. */
export function resetConfiguration(): void {
  const spool = defaultSpool();
  configureSpool(spool, withHierarchy(spool, { loggers: new Map() }));
}
