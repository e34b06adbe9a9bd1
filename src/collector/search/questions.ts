import {
  type Archive,
  EVERYTHING,
  type KindChoice,
  type RecordOrder,
  type Search,
} from './archive.js';
import { findErrors, findKindExamples, findKindReleases, findKindsOfRecords } from './errors.js';
import type { FactSource, Paging } from './fact-source.js';
import { toFilter } from './filter.js';
import { findLookAlikes } from './look-alikes.js';
import { findReleases, findVitals } from './releases.js';
import { findSessions } from './sessions.js';
import { findTraits } from './traits.js';
import { findApps, findVersions } from './versions.js';

/** Every question, by a name that can cross to another thread. */
const QUESTIONS = {
  sessions: async (source: FactSource, search: Search, paging: Paging) =>
    findSessions(source, await toFilter(source, search), paging),
  errors: async (source: FactSource, search: Search, paging: Paging, choice: KindChoice) =>
    findErrors(source, await toFilter(source, search), paging, choice),
  records: async (source: FactSource, search: Search, paging: Paging, order: RecordOrder) =>
    source.records(await toFilter(source, search), paging, order),
  recordsAfter: async (source: FactSource, search: Search, paging: Paging) =>
    source.recordsAfter(await toFilter(source, search), paging),
  kindReleases: findKindReleases,
  kindsOfRecords: findKindsOfRecords,
  kindExamples: findKindExamples,
  lookAlikes: findLookAlikes,
  traits: findTraits,
  apps: findApps,
  versions: findVersions,
  releases: findReleases,
  vitals: findVitals,
};

export type Question = keyof typeof QUESTIONS;
type ArgumentsOf<Name extends Question> =
  Parameters<(typeof QUESTIONS)[Name]> extends [FactSource, ...infer Rest] ? Rest : never;

/** Has a back end answer one question. */
export type Ask = (signal: AbortSignal, name: Question, args: unknown[]) => Promise<unknown>;

export const answer = (source: FactSource, name: Question, args: unknown[]): Promise<unknown> =>
  (QUESTIONS[name] as (source: FactSource, ...args: unknown[]) => Promise<unknown>)(
    source,
    ...args,
  );

const RECORDS_A_PAGE = 10_000;

/** `everyRecord` gives the NDJSON of all records, in no order. */
export function toArchive(
  kind: Archive['kind'],
  askBackEnd: Ask,
  everyRecord: (signal: AbortSignal) => AsyncIterable<string | Buffer>,
): Archive {
  const ask = <Name extends Question>(
    signal: AbortSignal,
    name: Name,
    ...args: ArgumentsOf<Name>
  ) => askBackEnd(signal, name, args) as ReturnType<(typeof QUESTIONS)[Name]>;
  return {
    kind,
    sessions: (search, { signal, ...paging }) => ask(signal, 'sessions', search, paging),
    errors: (search, { signal, ...paging }, choice = {}) =>
      ask(signal, 'errors', search, paging, choice),
    records: (search, { signal, ...paging }, order) =>
      ask(signal, 'records', search, paging, order),
    recordsAfter: (search, { signal, ...paging }) => ask(signal, 'recordsAfter', search, paging),
    kindReleases: (ids, signal) => ask(signal, 'kindReleases', ids),
    kindsOfRecords: (records, signal) => ask(signal, 'kindsOfRecords', records),
    kindExamples: (id, limit, signal) => ask(signal, 'kindExamples', id, limit),
    lookAlikes: (ids, signal) => ask(signal, 'lookAlikes', ids),
    traits: (error, search, signal) => ask(signal, 'traits', error, search),
    apps: (signal) => ask(signal, 'apps'),
    versions: (signal) => ask(signal, 'versions'),
    releases: (search, { signal, limit }) => ask(signal, 'releases', search, limit),
    vitals: (search, { signal, limit }) => ask(signal, 'vitals', search, limit),
    async *allRecords(session, signal) {
      if (session === undefined) return yield* everyRecord(signal);
      let cursor: string | undefined;
      do {
        const paging = { limit: RECORDS_A_PAGE, cursor };
        const page = await ask(signal, 'records', { ...EVERYTHING, session }, paging, 'oldest');
        yield page.rows.map((line) => `${line}\n`).join('');
        cursor = page.next;
      } while (cursor);
    },
  };
}
