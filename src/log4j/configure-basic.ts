import { consoleAppender } from '../appenders/console-appender.js';
import { patternLayout } from '../layouts/pattern-layout.js';
import type { Appender } from '../loggers/appender.js';
import { configure } from '../loggers/configure.js';
import { ROOT } from '../loggers/hierarchy.js';
import { presentHierarchy, withHierarchy } from './hierarchy.js';

/** log4j's BasicConfigurator: adds the appender to the root, by default a console in the TTCC pattern. */
export function configureBasic(
  appender: Appender = consoleAppender({ layout: patternLayout('%r [%t] %p %c %x - %m%n') }),
): void {
  const hierarchy = presentHierarchy();
  const root = hierarchy.loggers.get(ROOT);
  hierarchy.loggers.set(ROOT, { ...root, appenders: [...(root?.appenders ?? []), appender] });
  configure(withHierarchy(hierarchy));
}

/** Closes and removes every appender and level. Redaction, `app`, `storage` and `workerUrl` stay. */
export function resetConfiguration(): void {
  configure(withHierarchy({ loggers: new Map() }));
}
