import { storedLog } from '../channel/stored-log.js';
import { jsonLayout } from '../layouts/json-layout.js';
import { appenderBase, type Owner } from '../loggers/appender.js';
import { spoolOf } from '../loggers/spool.js';
import { checkType, invalid } from '../options/check.js';
import { numberedNames } from './policies/numbered-names.js';
import { type NamingPolicy, rulesOf, type TriggeringPolicy } from './policies/policy.js';
import type { RollingFile, StoredFileOptions } from './rolling-file.js';

/** The options of `fileAppender`. */
export interface FileAppenderOptions extends StoredFileOptions {
  /** With `false`, the file is emptied when this appender first opens it. */
  append?: boolean;
  /** When the file rolls. Without one it only does on `rollover()`. */
  trigger?: TriggeringPolicy;
  /** What the archives are called, and how many are kept. The default is `numberedNames()`. */
  naming?: NamingPolicy;
  /** The layout's header starts each `'file'`, which is the default, or also each `'opening'`. */
  header?: 'file' | 'opening';
}

/** A stored file whose name can change. */
export interface FileAppender extends RollingFile {
  readonly file: string;
  /** Closes the file, and writes further records to another. */
  setFile(file: string): void;
}

/** A file in IndexedDB: a plain one, or one that rolls by a triggering and a naming policy. */
export function fileAppender(options: FileAppenderOptions = {}): FileAppender {
  const base = appenderBase(
    'fileAppender',
    options,
    'file append trigger naming header layout ship',
  );
  const { trigger, naming = numberedNames(), header = 'file', layout = jsonLayout() } = options;
  checkType('append', options.append, 'boolean');
  checkType('naming', naming, 'function');
  if (trigger !== undefined && !trigger?.rules && !trigger?.open && !trigger?.rollsBefore) {
    invalid('trigger', trigger, 'a triggering policy such as sizeTrigger("1MB")');
  }
  if (header !== 'file' && header !== 'opening') invalid('header', header, '"file" or "opening"');

  let rules = rulesOf(options.file ?? 'app.log', trigger, naming);
  let log = storedLog(rules, layout, options.ship);
  let mustEmpty = options.append === false;
  let isOpen = false;
  let owner: Owner | undefined;
  let stopTrigger: void | (() => void);
  const rollover = (): void => log.command('roll');

  function open(openedFor?: Owner): void {
    if (isOpen) return;
    isOpen = true;
    owner = openedFor;
    log.open(spoolOf(owner));
    // First the trigger, so that a roll at start-up saves what emptying would destroy.
    stopTrigger = trigger?.open?.({ rules, roll: rollover, tick: () => log.command('tick') });
    if (mustEmpty) log.command('truncate');
    mustEmpty = false;
    if (header === 'opening' && layout.header) log.command('header');
  }

  function close(): void {
    if (!isOpen) return;
    isOpen = false;
    stopTrigger?.();
    log.close();
  }

  return {
    ...base,
    open,
    close,
    rollover,
    append(event) {
      try {
        if (trigger?.rollsBefore?.(event)) rollover();
      } finally {
        log.write(event);
      }
    },
    get storedAs() {
      return rules.file;
    },
    get file() {
      return rules.file;
    },
    setFile(file) {
      const nextRules = rulesOf(file, trigger, naming);
      if (nextRules.file === rules.file) return;
      const wasOpen = isOpen;
      close();
      rules = nextRules;
      log = storedLog(rules, layout, options.ship);
      mustEmpty = options.append === false;
      if (wasOpen) open(owner);
    },
  };
}
