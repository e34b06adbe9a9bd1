import { conditionsOfParams } from '../../reading/query/params.js';
import { Refusal } from '../refusal.js';
import type { PageRequest, Search } from '../search/archive.js';
import { describe } from '../trouble.js';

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

/** A parameter that must be there. */
export function required(query: URLSearchParams, name: string): string {
  const value = query.get(name);
  if (!value) throw new Refusal(400, `${name} is missing`);
  checkLength(name, value);
  return value;
}

/** The filters in a URL. */
export function searchOf(query: URLSearchParams): Search {
  const parameters = [...query];
  if (parameters.length > MAX_PARAMETERS)
    throw new Refusal(400, `a search has at most ${MAX_PARAMETERS} parameters`);
  for (const [name, value] of parameters) checkLength(name, value);
  const conditions = checked(() => conditionsOfParams(parameters));
  for (const end of ['from', 'to'] as const) {
    if (Math.abs(conditions[end] ?? 0) > MAX_TIME_MS)
      throw new Refusal(400, `${end} is no possible time`);
  }
  return { ...conditions, error: query.get('error') || undefined };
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
