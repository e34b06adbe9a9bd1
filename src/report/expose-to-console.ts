import { ROOT } from '../loggers/hierarchy.js';
import { loggerOf } from '../loggers/logger.js';
import { levelsKeyOf } from '../loggers/saved-levels.js';
import { checkKeys, checkType } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import type { LevelInput } from '../record/level.js';
import { spoolFor, type StoreOptions } from '../store/store-options.js';

/** The options of `exposeToConsole`. */
export interface ExposeOptions extends StoreOptions {
  /** The name of the global. The default is `logspool`. */
  name?: string;
}

/** What `exposeToConsole` puts on the window. */
export interface ConsoleCommands {
  /** Sets a logger's level on this device, now and after a reload. `null` takes it back. */
  setLevel(logger: string, level: LevelInput | null): void;
  /** Has the browser save this session's export, or another's. Resolves with the file's name. */
  download(session?: string): Promise<string>;
}

/** A saved setting is `shop=debug`, or for the root logger just `debug`. */
const loggerIn = (setting: string): string => setting.split('=').at(-2)?.trim() || ROOT;

/**
 * Lets someone at the browser's console type `logspool.setLevel('shop', 'trace')` and
 * `logspool.download()`. It does nothing where there is no page.
 */
export function exposeToConsole(options: ExposeOptions = {}): void {
  checkKeys('exposeToConsole', options, 'name logspool');
  checkType('name', options.name, 'string');
  if (!globalThis.document) return;
  const { name = 'logspool', logspool } = options;
  const spool = spoolFor(options);

  const commands: ConsoleCommands = {
    setLevel(loggerName, input) {
      const level = input === null ? null : toLevel(input);
      const logger = loggerOf(spool, loggerName);
      const { root, loggers } = spool.configuration ?? {};
      const configured = logger.name === ROOT ? root : loggers?.[logger.name];
      logger.setLevel(level ?? configured?.level ?? null);

      const key = levelsKeyOf(spool);
      const saved = localStorage.getItem(key)?.split(',') ?? [];
      const settings = saved.filter((setting) => loggerIn(setting) !== logger.name);
      if (level) settings.push(`${logger.name}=${level.name}`);
      if (settings.length) localStorage.setItem(key, settings.join());
      else localStorage.removeItem(key);
    },
    async download(session) {
      const { downloadSession } = await import('./download-session.js');
      return downloadSession({ session, logspool });
    },
  };
  // An app may keep more under that name, such as the whole package.
  const global = globalThis as Record<string, unknown>;
  global[name] = { ...(global[name] as object), ...commands };
}
