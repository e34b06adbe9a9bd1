import { conditionsOfParams } from '../../reading/query/params.js';
import { Refusal } from '../refusal.js';
import type { PageRequest, Search } from '../search/archive.js';
import { describe } from '../errors.js';

const DEFAULT_LIMIT = 1000;
const MAX_LIMIT = 10_000;
const MAX_VALUE_CHARS = 2000;
const MAX_PARAMETERS = 50;
/** The furthest that a `Date` reaches. */
const MAX_TIME_MS = 8.64e15;

/** Runs a check of what a client sent, and turns its error into a 400. */
export function checked<Value>(read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new Refusal(400, describe(error).replace(/^logspool: /, ''));
  }
}

function checkLength(name: string, value: string): void {
  if (name.length + value.length <= MAX_VALUE_CHARS) return;
  throw new Refusal(
    400,
    `${name.slice(0, 100)} is over the limit of ${MAX_VALUE_CHARS} characters`,
  );
}

/** The parameters that `searchOf` reads. */
export const FILTERS = [
  ...['session', 'user', 'mdc.KEY', 'app', 'environment', 'version'],
  ...['level', 'logger', 'text', 'error', 'from', 'to'],
];

/** The parameters that `pageRequestOf` reads. */
export const PAGING = ['limit', 'cursor'];

/** Of any other parameter, only one value would count. */
const REPEATABLE = ['logger', 'mdc.KEY', 'state', 'script'];

/** Refuses, by its name, a parameter that the route would pass over. */
export function checkParameters(query: URLSearchParams, known: readonly string[]): void {
  if (query.size > MAX_PARAMETERS) {
    throw new Refusal(400, `a request has at most ${MAX_PARAMETERS} parameters`);
  }
  for (const [name, value] of query) {
    checkLength(name, value);
    const form = name.replace(/^mdc\..+/s, 'mdc.KEY');
    if (!known.includes(form)) {
      const taken = known.length ? known.join(', ') : 'none';
      throw new Refusal(400, `the parameter "${name}" is unknown; this route takes ${taken}`);
    }
    if (!REPEATABLE.includes(form) && new Set(query.getAll(name)).size > 1) {
      throw new Refusal(400, `the parameter "${name}" may be given only once`);
    }
  }
}

/** A parameter's value, which must be one of `choices` unless it is missing or empty. */
export function oneOf<Choice extends string>(
  name: string,
  value: string | null,
  choices: readonly Choice[],
): Choice | undefined {
  const choice = choices.find((each) => each === value);
  if (choice || !value) return choice;
  throw new Refusal(400, `${name} must be ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`);
}

/** A parameter that must be there. */
export function required(query: URLSearchParams, name: string): string {
  const value = query.get(name);
  if (!value) throw new Refusal(400, `${name} is missing`);
  return value;
}

/** The filters in a URL. */
export function searchOf(query: URLSearchParams): Search {
  const conditions = checked(() => conditionsOfParams(query));
  for (const end of ['from', 'to'] as const) {
    if (Math.abs(conditions[end] ?? 0) > MAX_TIME_MS)
      throw new Refusal(400, `${end} is no possible time`);
  }
  // From an unset variable, it would list everyone's records as if they were one user's.
  if (query.get('user') === '') throw new Refusal(400, 'user must not be empty');
  return {
    ...conditions,
    user: query.get('user') || undefined,
    error: query.get('error') || undefined,
  };
}

/** The page that a URL asks for. */
export function pageRequestOf(
  query: URLSearchParams,
  defaultLimit = DEFAULT_LIMIT,
): Omit<PageRequest, 'signal'> {
  const cursor = query.get('cursor') || undefined;
  if (!query.has('limit')) return { limit: defaultLimit, cursor };
  const limit = Number(query.get('limit'));
  if (Number.isInteger(limit) && limit >= 1 && limit <= MAX_LIMIT) return { limit, cursor };
  throw new Refusal(400, `limit must be a whole number from 1 to ${MAX_LIMIT}`);
}
