import { anyTrigger } from '../appenders/policies/any-trigger.js';
import { patternNames } from '../appenders/policies/pattern-names.js';
import { hasDate, type NamingPolicy, type TriggeringPolicy } from '../appenders/policies/policy.js';
import { timeTrigger } from '../appenders/policies/time-trigger.js';
import { accepts } from '../loggers/appender.js';
import { PACKED_SUFFIX } from '../rolling/series.js';
import { filtersOf } from './build-filter.js';
import { instantiate } from './classes.js';
import { quoted } from './problems.js';
import { type Factory, Settings } from './settings.js';
import { storeName } from './store-name.js';

export const DEFAULT_MAX_FILE_BYTES = 10 * 1024 * 1024;
const DEFAULT_MAX_INDEX = 7;
/** log4j's extras allow no wider window. */
const MAX_WINDOW = 12;

/** The part of a file's set-up that its policies decide. */
export interface Policies {
  /** The active file, unless the policies leave it to the appender. */
  file?: string;
  naming?: NamingPolicy;
  trigger?: TriggeringPolicy;
}

const TRIGGERS: Record<string, Factory<TriggeringPolicy>> = {
  'rolling.SizeBasedTriggeringPolicy': (settings) => ({
    rules: { maxFileSize: settings.size('MaxFileSize') ?? DEFAULT_MAX_FILE_BYTES, rollLate: true },
  }),
  'rolling.FilterBasedTriggeringPolicy': (settings) => {
    const chain = { filters: filtersOf(settings), append() {} };
    return { rollsBefore: (event) => chain.filters.length > 0 && accepts(chain, event) };
  },
  'rolling.CompositeTriggeringPolicy': (settings) => anyTrigger(...triggersOf(settings)),
  'rolling.TimeBasedRollingPolicy': (settings) => {
    settings.accept();
    return timeTrigger();
  },
};

function triggersOf(owner: Settings): TriggeringPolicy[] {
  return owner
    .children('triggeringpolicy')
    .flatMap(
      (component) => instantiate('triggeringPolicy', TRIGGERS, component, owner.reporter) ?? [],
    );
}

/** An option that holds a path, as a name in the store. */
export function pathOf(settings: Settings, name: string): string | undefined {
  return storeName(settings.word(name) ?? '') || undefined;
}

function patternOf(settings: Settings): string {
  const pattern = pathOf(settings, 'FileNamePattern');
  if (!pattern) throw new Error('it needs a FileNamePattern');
  return pattern.replace(/%date|%index/g, (word) => (word === '%date' ? '%d' : '%i'));
}

function fixedWindow(settings: Settings, file: string | undefined): Policies {
  const pattern = patternOf(settings);
  const min = Math.max(settings.integer('MinIndex') ?? 1, 0);
  const asked = settings.integer('MaxIndex') ?? DEFAULT_MAX_INDEX;
  const max = Math.min(Math.max(asked, min), min + MAX_WINDOW);
  if (max !== asked) settings.warn(`as in log4j, MaxIndex is taken to be ${max}`, 'MaxIndex');
  const named = pathOf(settings, 'ActiveFileName');
  // With no name of its own, the active file takes the window's first place.
  const firstIndex = (file ?? named) ? min : min + 1;
  return {
    file: file ?? named ?? pattern.replaceAll('%i', `${min}`).replace(PACKED_SUFFIX, ''),
    naming: patternNames(pattern, { firstIndex, maxBackups: max - firstIndex + 1 }),
  };
}

function timeBased(settings: Settings, file: string | undefined): Policies {
  const pattern = patternOf(settings);
  if (!hasDate({ fileNamePattern: pattern })) throw new Error('its FileNamePattern needs a %d');
  const active = pathOf(settings, 'ActiveFileName') ?? file;
  return {
    file: active ?? pattern,
    naming: patternNames(pattern, { maxBackups: Infinity, activeFile: active ? 'fixed' : 'dated' }),
    trigger: timeTrigger(),
  };
}

/** The file that a policy means to write to, as far as its options tell. */
function activeFileOf(policy: Settings): string | undefined {
  return (
    pathOf(policy, 'ActiveFileName') ??
    pathOf(policy, 'FileNamePattern')?.replace(PACKED_SUFFIX, '')
  );
}

/** A policy that can't be built must not cost the log itself. */
function withoutRolling(appender: Settings, file: string | undefined): Policies {
  appender.children('triggeringpolicy');
  if (file) {
    appender.warn(`without a rollingPolicy, ${quoted(file)} is still written, but never rolls`);
  }
  return { file };
}

/** The policies of the extras' RollingFileAppender, whose own `File` is `file`. */
export function policiesOf(appender: Settings, file: string | undefined): Policies {
  const component = appender.children('rollingpolicy').at(-1);
  if (!component) return withoutRolling(appender, file);
  const table: Record<string, Factory<Policies | NamingPolicy>> = {
    'rolling.FixedWindowRollingPolicy': (settings) => fixedWindow(settings, file),
    'rolling.TimeBasedRollingPolicy': (settings) => timeBased(settings, file),
  };
  const built = instantiate('rollingPolicy', table, component, appender.reporter);
  if (!built) {
    const policy = new Settings(component, appender.reporter);
    return withoutRolling(appender, file ?? activeFileOf(policy));
  }
  const policies = typeof built === 'function' ? { file, naming: built } : built;
  const triggers = triggersOf(appender);
  if (policies.trigger) triggers.unshift(policies.trigger);
  if (!triggers.length) appender.warn('without a triggeringPolicy, this file never rolls');
  return { ...policies, trigger: anyTrigger(...triggers) };
}
