import { errorText } from '../layouts/error-lines.js';
import { mdcText } from '../layouts/mdc-text.js';
import { threadName } from '../layouts/thread-name.js';
import { toLevel } from '../options/to-level.js';
import type { LogEvent } from '../record/event.js';
import { quoted } from './problems.js';

/** Whether an event meets a condition. */
export type Test = (event: LogEvent) => boolean;
type Field = (event: LogEvent) => string | undefined;

const FIELDS: Record<string, Field> = {
  LOGGER: (event) => event.logger,
  LEVEL: (event) => event.level.name,
  MSG: (event) => event.message,
  NDC: (event) => event.ndc,
  EXCEPTION: errorText,
  THREAD: threadName,
};

const COMPARISONS: Record<string, (left: number, right: number) => boolean> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

/** What a name such as `MSG` or `PROP.user` reads from an event. */
export function fieldOf(name: string): Field {
  if (/^prop\./i.test(name)) return (event) => mdcText(event, name.slice('prop.'.length)) ?? '';
  const field = FIELDS[name.toUpperCase()];
  if (field) return field;
  throw new Error(
    `the field ${quoted(name)} is not one of ${Object.keys(FIELDS).join(', ')}, PROP.key`,
  );
}

/** A term such as `LEVEL >= WARN`. */
export function comparison(name: string, operator: string, value: string): Test {
  const field = fieldOf(name);
  const compare = Object.hasOwn(COMPARISONS, operator) ? COMPARISONS[operator] : undefined;
  if (compare && field === FIELDS.LEVEL) {
    const level = toLevel(value);
    return (event) => compare(event.level.value, level.value);
  }
  const onText =
    (test: (text: string) => boolean): Test =>
    (event) => {
      const text = field(event);
      return text !== undefined && test(text);
    };
  if (operator === '==') return onText((text) => text === value);
  if (operator === '!=') return onText((text) => text !== value);
  if (compare) return onText((text) => compare(parseInt(text), parseInt(value)));
  if (operator === '~=') return onText((text) => text.toLowerCase().includes(value.toLowerCase()));
  if (operator !== 'like') throw new Error(`${quoted(operator)} is not an operator`);
  const pattern = RegExp(`^(?:${value})$`, 'i');
  return onText((text) => pattern.test(text));
}
