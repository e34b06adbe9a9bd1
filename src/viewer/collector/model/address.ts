// All that the page shows follows from the part of its address after the `#`, so any view can be shared.
import { attempt } from '../../../platform/attempt.js';

/** The lists that the collector searches. */
export const LISTS = ['sessions', 'errors', 'reports', 'records'] as const;

/** One of the lists. */
export type ListName = (typeof LISTS)[number];

/** A list, the releases, one kind of error, or a log in the viewer. */
export type PageName = ListName | 'releases' | 'kind' | 'log';

/** Fields of an address to set. One that is empty or undefined is taken out. */
export type Change = Record<string, string | undefined>;

const FILTERS = ['app', 'environment', 'user', 'session', 'text', 'version', 'from', 'to'];
const RECORD_FILTERS = [...FILTERS, 'level', 'logger', 'error'];

/** What the route of each list takes, besides `mdc.*`. It refuses any other parameter. */
const PARAMETERS: Record<ListName, string[]> = {
  sessions: RECORD_FILTERS,
  errors: [...RECORD_FILTERS, 'state', 'sort'],
  reports: FILTERS,
  records: RECORD_FILTERS,
};

/** The fields after a link's `#`. A plus is a plus, since tokens and MDC values may hold one. */
export function fieldsOfHash(hash: string): URLSearchParams {
  return new URLSearchParams(hash.replace(/^#/, '').replaceAll('+', '%2B'));
}

/** The fields with some of them changed. */
export function changed(fields: URLSearchParams, change: Change): URLSearchParams {
  const result = new URLSearchParams(fields);
  for (const [name, value] of Object.entries(change)) {
    if (value) result.set(name, value);
    else result.delete(name);
  }
  return result;
}

/** Only the fields with these names. */
export function pick(fields: URLSearchParams, ...names: string[]): URLSearchParams {
  return new URLSearchParams([...fields].filter(([name]) => names.includes(name)));
}

/** The app and the environment, which hold on every page. */
export const scopeOf = (fields: URLSearchParams): URLSearchParams =>
  pick(fields, 'app', 'environment');

/** The link to the view that the fields describe, with some of them changed. */
export function linkTo(change: Change, fields = new URLSearchParams()): string {
  return `#${String(changed(fields, change)).replaceAll('+', '%20')}`;
}

/** Changes the address with no new entry in the history, and no change to what is shown. */
export function replaceAddress(link: string): void {
  const hash = link.replace(/^#$/, '');
  if (hash === location.hash) return;
  // Safari refuses more than a hundred changes in a short time.
  attempt(() => history.replaceState(null, '', location.pathname + location.search + hash));
}

/** The fields that a list's route takes, under the same names. */
export function parametersOf(list: ListName, fields: URLSearchParams): URLSearchParams {
  const isTaken = (name: string): boolean =>
    PARAMETERS[list].includes(name) || name.startsWith('mdc.');
  return new URLSearchParams([...fields].filter(([name]) => isTaken(name)));
}

/** Whether the reader has narrowed the list by more than the app. */
export function isFiltered(list: ListName, fields: URLSearchParams): boolean {
  const names = [...parametersOf(list, fields).keys()];
  return names.some((name) => !['app', 'environment', 'state', 'sort'].includes(name));
}

/** The MDC values that the fields ask for. */
export function mdcOf(fields: URLSearchParams): [key: string, value: string][] {
  return [...fields]
    .filter(([name]) => name.startsWith('mdc.'))
    .map(([name, value]) => [name.slice('mdc.'.length), value]);
}

/** The page that the address names. */
export function pageOf(fields: URLSearchParams): PageName {
  const view = fields.get('view');
  if (view === 'live' || fields.has('report') || (!view && fields.has('session'))) return 'log';
  if (fields.has('kind')) return 'kind';
  return [...LISTS, 'releases' as const].find((name) => name === view) ?? 'sessions';
}

export const isList = (page: string): page is ListName => LISTS.some((name) => name === page);
