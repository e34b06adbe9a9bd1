/** What the reader has chosen to see. An empty list lets everything through. */
export interface Query {
  session?: string;
  /** Ids of stored files. */
  files: number[];
  severities: number[];
  /** Each stands for its descendants too. */
  loggers: string[];
  hiddenLoggers: string[];
  mdc: [key: string, value: string][];
  /** In milliseconds, both ends included. */
  from?: number;
  to?: number;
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
  text: '',
} satisfies Partial<Query>;

/** Whether anything narrows the chosen session and files. */
export function hasFilters(query: Query): boolean {
  const { severities, loggers, hiddenLoggers, mdc, from, to, text } = query;
  const lists = [severities, loggers, hiddenLoggers, mdc, text];
  return lists.some(({ length }) => length) || (from ?? to) !== undefined;
}

/** The list with the item taken out if it was there, and added if not. */
export function toggled<Item>(list: readonly Item[], item: Item): Item[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}
