import { errorText } from '../layouts/error-lines.js';
import { mdcText } from '../layouts/mdc-text.js';
import { threadName } from '../layouts/thread-name.js';
import { toLevel } from '../options/to-level.js';
import type { LogEvent } from '../record/event.js';
import { quoted } from './problems.js';

type Test = (event: LogEvent) => boolean;
type Field = (event: LogEvent) => string | undefined;

const MAX_TOKENS = 1000;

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

function fieldOf(name: string): Field {
  if (/^prop\./i.test(name)) return (event) => mdcText(event, name.slice(5)) ?? '';
  const field = FIELDS[name.toUpperCase()];
  if (field) return field;
  throw new Error(
    `the field ${quoted(name)} is not one of ${Object.keys(FIELDS).join(', ')}, PROP.key`,
  );
}

function comparison(name: string, operator: string, value: string): Test {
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

/** Reads the language of ExpressionFilter, such as `LEVEL >= WARN && ( MSG ~= 'time out' )`. */
export function compileExpression(expression: string): Test {
  const tokens: string[] =
    expression.match(/'[^']*'|"[^"]*"|&&|\|\||[<>=!~]=|[()<>!]|[^\s()<>=!~&|]+|\S/g) ?? [];
  if (tokens.length > MAX_TOKENS) throw new Error('the expression is too long');
  const skip = (token: string): boolean => tokens[0]?.toLowerCase() === token && !!tokens.shift();

  function next(): string {
    if (!tokens.length) throw new Error('the expression ends too early');
    return tokens.shift()!.replace(/^(['"])(.*)\1$/s, '$2');
  }

  function operand(): Test {
    if (skip('!')) {
      const test = operand();
      return (event) => !test(event);
    }
    if (skip('(')) {
      const test = sequence();
      if (!skip(')')) throw new Error('a ( in the expression is not closed');
      return test;
    }
    const name = next();
    if (!skip('exists')) return comparison(name, next().toLowerCase(), next());
    const field = fieldOf(name);
    return (event) => !!field(event);
  }

  // As in log4j, && and || bind alike, from left to right.
  function sequence(): Test {
    let test = operand();
    for (let isAnd; (isAnd = skip('&&')) || skip('||');) {
      const [left, right] = [test, operand()];
      test = isAnd
        ? (event) => left(event) && right(event)
        : (event) => left(event) || right(event);
    }
    return test;
  }

  const test = sequence();
  if (tokens.length) throw new Error(`the expression should end before ${quoted(tokens[0]!)}`);
  return test;
}
