import type { Conditions } from '../query/conditions.js';

/** The conditions, and what only a person at the viewer chooses. An empty list sets no condition. */
export interface ViewQuery extends Conditions {
  /** Ids of stored files. */
  files: number[];
  hiddenSources: string[];
  /** Exactly these levels, by name. */
  levels: string[];
  text: string;
  isRegex: boolean;
}

/** Clears every filter, and leaves the choice of session, files and sources. */
export const NO_FILTERS = {
  level: undefined,
  levels: [],
  loggers: [],
  hiddenLoggers: [],
  mdc: [],
  version: undefined,
  from: undefined,
  to: undefined,
  text: '',
} satisfies Partial<ViewQuery>;

/** Lets every record through. */
export const EVERYTHING: ViewQuery = {
  ...NO_FILTERS,
  files: [],
  hiddenSources: [],
  isRegex: false,
};

/** Whether anything narrows the chosen session, files and sources. */
export function hasFilters(query: ViewQuery): boolean {
  const { level, levels, loggers, hiddenLoggers, mdc, version, from, to, text } = query;
  const lists = [levels, loggers, hiddenLoggers, mdc, text];
  return lists.some(({ length }) => length) || (level ?? version ?? from ?? to) !== undefined;
}

/** The list with the item taken out if it was there, and added if not. */
export function toggled<Item>(list: readonly Item[], item: Item): Item[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}
