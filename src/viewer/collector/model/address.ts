// All that the page shows follows from the part of its address after the `#`, so any view can be shared.
import { attempt } from '../../../platform/attempt.js';

/** The lists that the collector searches. */
export const LISTS = ['sessions', 'errors', 'reports', 'records'] as const;

/** One of the lists. */
export type ListName = (typeof LISTS)[number];

/** Fields of an address to set. One that is empty or undefined is taken out. */
export type Change = Record<string, string | undefined>;

const FILTER = /^(session|error|text|level|logger|version|from|to|mdc\..+)$/s;

/** The fields of the page's address. A plus is a plus, since tokens and MDC values may hold one. */
export function currentAddress(): URLSearchParams {
  return new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B'));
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

/** The link to the view that the fields describe. */
export function linkTo(fields: URLSearchParams | Record<string, string>): string {
  return `#${String(new URLSearchParams(fields)).replaceAll('+', '%20')}`;
}

/** Changes the address with no new entry in the history, and no change to what is shown. */
export function replaceAddress(fields: URLSearchParams): void {
  const hash = linkTo(fields).replace(/^#$/, '');
  if (hash === location.hash) return;
  // Safari refuses more than a hundred changes in a short time.
  attempt(() => history.replaceState(null, '', location.pathname + location.search + hash));
}

/** The fields that narrow a search. The collector's routes take them under the same names. */
export function filtersOf(fields: URLSearchParams): URLSearchParams {
  return new URLSearchParams([...fields].filter(([name]) => FILTER.test(name)));
}

/** The MDC values that the fields ask for. */
export function mdcOf(fields: URLSearchParams): [key: string, value: string][] {
  return [...fields]
    .filter(([name]) => name.startsWith('mdc.'))
    .map(([name, value]) => [name.slice('mdc.'.length), value]);
}

/** The list that the address names. Undefined if it names a session, a report or the live tail. */
export function listOf(fields: URLSearchParams): ListName | undefined {
  const view = fields.get('view');
  const isLog = view === 'live' || fields.has('report') || (!view && fields.has('session'));
  return isLog ? undefined : (LISTS.find((name) => name === view) ?? 'sessions');
}
