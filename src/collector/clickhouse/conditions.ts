// A search as SQL. Only `literal` puts a reader's text into it.
import { LEVEL_VALUES } from '../../reading/levels.js';
import { ERROR, INFO } from '../../record/level.js';
import type { Search } from '../search/archive.js';
import { literal } from './client.js';
import { folded, mdcPair } from './row.js';
import { dayOf, type Shape } from './table.js';

const LEVEL_NAMES = [...LEVEL_VALUES.keys()].map(literal).join(', ');
const LEVEL_VALUE = `transform(upper(level), [${LEVEL_NAMES}], [${[...LEVEL_VALUES.values()].join(', ')}], ${INFO.value})`;

export const IS_AT_ERROR_LEVEL = `${LEVEL_VALUE} >= ${ERROR.value}`;

const holds = (column: string, text: string): string => `position(${column}, ${literal(text)}) > 0`;

const anyOf = (conditions: string[]): string => `(${conditions.join(' OR ')})`;

export const allOf = (conditions: string[]): string => conditions.join(' AND ') || '1';

/** Whether a column's JSON has that member. It may be in a nested object. */
export function hasMember(column: string, key: string, value: string): string {
  const spellings = [JSON.stringify(value), `${value},`, `${value}}`];
  return anyOf(spellings.map((it) => holds(column, `${JSON.stringify(key)}:${it}`)));
}

function withinLogger(logger: string): string {
  return `logger = ${literal(logger)} OR position(logger, ${literal(`${logger}.`)}) = 1`;
}

function timeConditions({ from, to }: Search, shape: Shape): string[] {
  const bound = (operator: string, time: number | undefined): string[] => {
    if (time === undefined) return [];
    // The day is first in the table's order, so it spares reading the other days.
    const day = shape.has('day') ? [`day ${operator} ${dayOf(time)}`] : [];
    return [...day, `time_ms ${operator} ${time}`];
  };
  return [...bound('>=', from), ...bound('<=', to)];
}

function contentConditions({ mdc, version, text, error }: Search): string[] {
  const conditions = mdc.map(([key, value]) => `has(mdc_pairs, ${literal(mdcPair(key, value))})`);
  if (version !== undefined) conditions.push(`version = ${literal(version)}`);
  if (error !== undefined) conditions.push(`error_group = ${literal(error)}`);
  if (text) conditions.push(holds('words', folded(text)));
  return conditions;
}

/** The first release's table has only the JSON to look in, and no groups of errors. */
function firstContentConditions({ mdc, version, text }: Search, shape: Shape): string[] {
  const conditions = mdc.map(([key, value]) => hasMember('mdc', key, value));
  if (version !== undefined)
    conditions.push(shape.has('app') ? hasMember('app', 'version', version) : '0');
  if (!text) return conditions;
  const finds = (column: string, needle: string): string =>
    `positionCaseInsensitiveUTF8(${column}, ${literal(needle)}) > 0`;
  const asJson = JSON.stringify(text).slice(1, -1);
  const plain = ['message', 'ndc'].map((column) => finds(column, text));
  const json = ['mdc', 'data', 'error'].map((column) => finds(column, asJson));
  return [...conditions, anyOf([...plain, ...json])];
}

/** The conditions that a row must all meet. */
export function conditionsOf(search: Search, shape: Shape): string[] {
  const { session, level, loggers } = search;
  const conditions = timeConditions(search, shape);
  if (session !== undefined) conditions.push(`session = ${literal(session)}`);
  if (level) conditions.push(`${LEVEL_VALUE} >= ${level.value}`);
  if (loggers.length) conditions.push(anyOf(loggers.map(withinLogger)));
  return [
    ...conditions,
    ...(shape.isCurrent ? contentConditions(search) : firstContentConditions(search, shape)),
  ];
}
