import {
  denyAll,
  levelRange,
  matchFilter,
  type MatchOptions,
  mdcMatch,
  rateLimit,
} from '../filters/index.js';
import { timeZone } from '../layouts/time-zone.js';
import type { LogEvent } from '../record/event.js';
import type { Filter } from '../record/filter.js';
import { ALL, OFF } from '../record/level.js';
import { DAY_MS, LOCAL_ZONE, MINUTE_MS } from '../rolling/date-format.js';
import { zoneIdOf } from './build-layout.js';
import { instantiate } from './classes.js';
import { compileExpression } from './expression.js';
import type { Factory, Settings } from './settings.js';

const onMatch = (settings: Settings): MatchOptions => ({
  onMatch: settings.flag('AcceptOnMatch') === false ? 'deny' : 'accept',
});

const matching =
  (testOf: (settings: Settings) => (event: LogEvent) => boolean): Factory<Filter> =>
  (settings) =>
    matchFilter(testOf(settings), onMatch(settings));

const isAcceptance = (decision: ReturnType<Filter>): boolean =>
  decision === true || decision === 'accept';

function timeOfDay(settings: Settings, name: string): number | undefined {
  return settings.convert(name, 'a time such as 08:30:00', (word) => {
    const [, hours, minutes, seconds] = /^(\d\d?):(\d\d?):(\d\d?)$/.exec(word) ?? [];
    if (hours === undefined) return undefined;
    return (Number(hours) * 60 + Number(minutes)) * MINUTE_MS + Number(seconds) * 1000;
  });
}

// A function, so that importing this module does nothing.
const filterClasses = (): Record<string, Factory<Filter>> => ({
  'varia.DenyAllFilter filter.DenyAllFilter': denyAll,
  'varia.LevelMatchFilter filter.LevelMatchFilter': matching((settings) => {
    const value = settings.level('LevelToMatch', null)?.value;
    return (event) => event.level.value === value;
  }),
  'varia.LevelRangeFilter filter.LevelRangeFilter': (settings) =>
    levelRange(settings.level('LevelMin') ?? ALL, settings.level('LevelMax') ?? OFF, {
      onMatch: settings.flag('AcceptOnMatch') ? 'accept' : 'neutral',
    }),
  'varia.StringMatchFilter filter.StringMatchFilter': matching((settings) => {
    const text = settings.text('StringToMatch');
    return (event) => text !== undefined && event.message.includes(text);
  }),
  'varia.MDCMatchFilter filter.MDCMatchFilter': (settings) => {
    const key = settings.word('KeyToMatch');
    if (!key) throw new Error('it needs KeyToMatch');
    return mdcMatch(key, settings.word('ValueToMatch'), onMatch(settings));
  },
  'filter.LoggerMatchFilter': matching((settings) => {
    const name = settings.word('LoggerToMatch') ?? 'root';
    return (event) => event.logger === name;
  }),
  'filter.AndFilter': matching((settings) => {
    const filters = filtersOf(settings);
    return (event) => filters.every((filter) => isAcceptance(filter(event)));
  }),
  'filter.TimeFilter': matching((settings) => {
    const start = timeOfDay(settings, 'Start') ?? 0;
    const end = timeOfDay(settings, 'End') ?? DAY_MS;
    const zone = timeZone(zoneIdOf(settings)) ?? LOCAL_ZONE;
    return ({ time }) => {
      const sinceMidnight = (time + zone.offset(time)) % DAY_MS;
      return sinceMidnight >= start && sinceMidnight < end;
    };
  }),
  'filter.ExpressionFilter': matching((settings) =>
    compileExpression(settings.text('Expression') ?? ''),
  ),
  'logspool.RateLimitFilter': (settings) => {
    const max = settings.integer('Max');
    if (max === undefined) throw new Error('it needs Max');
    return rateLimit({ max, interval: settings.integer('Interval') });
  },
});

/** The chain of filters nested in a component, without those that cannot be built. */
export function filtersOf(owner: Settings): Filter[] {
  return owner
    .children('filter')
    .flatMap(
      (component) => instantiate('filter', filterClasses(), component, owner.reporter) ?? [],
    );
}
