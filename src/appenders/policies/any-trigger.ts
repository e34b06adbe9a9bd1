import { checkList } from '../../options/check.js';
import type { TriggeringPolicy } from './policy.js';

/** Rolls whenever one of the policies would. */
export function anyTrigger(...triggers: TriggeringPolicy[]): TriggeringPolicy {
  checkList(
    'anyTrigger',
    triggers,
    'triggering policies',
    (item) => item && typeof item === 'object',
  );
  return {
    rules: Object.assign({}, ...triggers.map(({ rules }) => rules)) as TriggeringPolicy['rules'],
    open(target) {
      const stops = triggers.map((trigger) => trigger.open?.(target));
      return () => stops.forEach((stop) => stop?.());
    },
    // Each is asked, since a policy may be counting.
    rollsBefore: (event) => triggers.filter((trigger) => trigger.rollsBefore?.(event)).length > 0,
  };
}
