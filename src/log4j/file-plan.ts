import { anyTrigger } from '../appenders/policies/any-trigger.js';
import { datedNames } from '../appenders/policies/dated-names.js';
import { numberedNames } from '../appenders/policies/numbered-names.js';
import type { TriggeringPolicy } from '../appenders/policies/policy.js';
import { timeTrigger } from '../appenders/policies/time-trigger.js';
import { attempt } from '../platform/attempt.js';
import { checkDatePattern } from '../options/check-date-pattern.js';
import { DEFAULT_MAX_FILE_BYTES, pathOf, policiesOf } from './build-policy.js';
import { lookUp } from './classes.js';
import { fileHandler, tomcatFileHandler } from './jul/file-handlers.js';
import type { FilePlan, PartialPlan } from './plan.js';
import type { Factory, Settings } from './settings.js';

/** log4j's own appenders count characters where they mean bytes. */
function sizeOf(settings: Settings): TriggeringPolicy {
  const maxFileSize =
    settings.size('MaxFileSize') ?? settings.size('MaximumFileSize') ?? DEFAULT_MAX_FILE_BYTES;
  return { rules: { maxFileSize, countChars: true } };
}

function datePatternOf(settings: Settings): string | undefined {
  return settings.convert('DatePattern', `a date pattern such as '.'yyyy-MM-dd`, (word) =>
    attempt(() => {
      checkDatePattern('', word);
      return word;
    }),
  );
}

const bySize = (settings: Settings): PartialPlan => ({
  trigger: sizeOf(settings),
  naming: numberedNames({ maxBackups: Math.max(settings.integer('MaxBackupIndex') ?? 1, 0) }),
});

const STYLES = ['size', 'date', 'composite'];

/** The appender of log4j's contributions that rolls by size and date. Below zero is no limit. */
function composite(settings: Settings): PartialPlan {
  const style = settings.convert('RollingStyle', '1 (size), 2 (date) or 3 (composite)', (word) =>
    STYLES.find((name, index) => name === word.toLowerCase() || `${index + 1}` === word),
  );
  const cap = (name: string, fallback: number): number => {
    const count = settings.integer(name) ?? fallback;
    return count < 0 ? Infinity : count;
  };
  const perPeriod = cap('MaxSizeRollBackups', -1);
  const direction = settings.integer('CountDirection') ?? -1;
  const common = {
    countUp: direction >= 0,
    firstIndex: direction === 0 ? 0 : 1,
    beforeExtension: settings.flag('PreserveLogFileNameExtension'),
    folder: pathOf(settings, 'BackupFilesToPath'),
  };
  if (style === 'size') {
    return {
      trigger: sizeOf(settings),
      naming: numberedNames({ ...common, maxBackups: perPeriod }),
    };
  }
  return {
    trigger: style === 'date' ? timeTrigger() : anyTrigger(timeTrigger(), sizeOf(settings)),
    naming: datedNames({
      ...common,
      datePattern: datePatternOf(settings),
      // The period's last file has no number, and is not counted among its size backups.
      maxBackupsPerPeriod: perPeriod + 1,
      maxPeriods: cap('MaxTimeRollBackups', -1),
      activeFile: settings.flag('StaticLogFileName') === false ? 'dated' : 'fixed',
    }),
  };
}

const FILE_CLASSES: Record<string, Factory<PartialPlan>> = {
  FileAppender: () => ({}),
  'RollingFileAppender varia.ExternallyRolledFileAppender': bySize,
  DailyRollingFileAppender: (settings) => ({
    trigger: timeTrigger(),
    naming: datedNames({ datePattern: datePatternOf(settings), maxBackups: Infinity }),
  }),
  'CompositeRollingAppender varia.CompositeRollingAppender': composite,
  'rolling.RollingFileAppender': (settings) => policiesOf(settings, pathOf(settings, 'File')),
  'java.util.logging.FileHandler': fileHandler,
  'org.apache.juli.FileHandler org.apache.juli.AsyncFileHandler': tomcatFileHandler,
};

/** Whether that class of appender writes a file. */
export function isFileClass(className: string): boolean {
  return !!lookUp(FILE_CLASSES, className);
}

/** Reads the options of an appender whose class writes a file. Undefined after a warning; may throw. */
export function filePlanOf(settings: Settings): FilePlan | undefined {
  settings.accept('ImmediateFlush', 'BufferedIO', 'BufferSize', 'Encoding');
  const plan = lookUp(FILE_CLASSES, settings.component.className)?.(settings);
  if (!plan) return undefined;
  const file = plan.file ?? pathOf(settings, 'File');
  if (!file) throw new Error('it needs a File');
  return {
    ...plan,
    naming: plan.naming ?? numberedNames(),
    file,
    append: plan.append ?? settings.flag('Append') ?? true,
  };
}
