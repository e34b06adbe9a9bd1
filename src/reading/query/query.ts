import type { Conditions } from './conditions.js';

/** What the viewer's user has chosen to see. An empty list lets everything through. */
export interface Query extends Conditions {
  /** Ids of stored files. */
  files: number[];
  severities: number[];
  text: string;
  isRegex: boolean;
}

/** Clears every filter, and leaves the choice of session and files. */
export const NO_FILTERS = {
  severities: [],
  loggers: [],
  hiddenLoggers: [],
  mdc: [],
  from: undefined,
  to: undefined,
  version: undefined,
  text: '',
} satisfies Partial<Query>;

/** Whether anything narrows the chosen session and files. */
export function hasFilters(query: Query): boolean {
  const { severities, loggers, hiddenLoggers, mdc, from, to, version, text } = query;
  const lists = [severities, loggers, hiddenLoggers, mdc, text];
  return lists.some(({ length }) => length) || (from ?? to ?? version) !== undefined;
}

/** The list with the item taken out if it was there, and added if not. */
export function toggled<Item>(list: readonly Item[], item: Item): Item[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}
