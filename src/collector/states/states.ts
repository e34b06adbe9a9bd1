import { isDeepStrictEqual } from 'node:util';
import type { StateChange } from '../../protocol/alerts-api.js';
import type { ErrorGroup, ErrorState, RecordLink } from '../../protocol/collector-api.js';
import type { BackEnd, RowStore } from '../back-end.js';
import { Refusal } from '../refusal.js';
import {
  type Archive,
  EVERYTHING,
  type KindChoice,
  type KindRelease,
  type Page,
  type PageRequest,
  type Search,
} from '../search/archive.js';
import { type Versioned, versionedStore } from '../versioned-store.js';
import { type Decision, regressions, stateOf } from './state-of.js';

const MAX_RECORDS = 20;
const MAX_KNOWN_VERSIONS = 200;

/** A decision as it is stored. It holds no logged text, so an erasure need not search it. */
interface StoredDecision extends Decision, Versioned {
  /** The ids that its kind has had. */
  kinds: string[];
  /** Some of its latest records. When late maps or a new grouping change the id, these tell the new one. */
  records: RecordLink[];
}

/** A kind that someone has decided about. */
export interface Decided {
  state: ErrorState;
  decision: Decision & { id: string; kinds: string[] };
  /** The releases in which it has come back. */
  regressions: KindRelease[];
}

const latestRecords = (releases: readonly KindRelease[]): RecordLink[] =>
  releases
    .toSorted((one, other) => other.last - one.last)
    .slice(0, MAX_RECORDS)
    .map(({ example }) => example);

function byKind(releases: readonly KindRelease[]): Map<string, KindRelease[]> {
  const groups = new Map<string, KindRelease[]>();
  for (const release of releases) {
    if (!groups.get(release.kind)?.push(release)) groups.set(release.kind, [release]);
  }
  return groups;
}

/** What people have decided about kinds of error, and the states that follow from it. */
export class States {
  private readonly archive: Archive;
  private readonly store: RowStore<StoredDecision>;

  constructor(backEnd: BackEnd) {
    this.archive = backEnd.archive;
    this.store = versionedStore(backEnd, 'states');
  }

  /** By today's id. A kind that is not listed is open. */
  async decided(signal: AbortSignal): Promise<Map<string, Decided>> {
    const stored = await this.store.list();
    if (!stored.length) return new Map();
    const links = stored.flatMap(({ records }) => records);
    const kindByRecord = await this.archive.kindsOfRecords(links, signal);
    const decisions = stored.map((decision) => {
      const records = decision.records.filter(({ id }) => kindByRecord.has(id));
      const today = records.flatMap(({ id }) => kindByRecord.get(id) ?? []);
      return { ...decision, records, kinds: [...new Set([...decision.kinds, ...today])] };
    });
    const kinds = new Set(decisions.flatMap((decision) => decision.kinds));
    const history = byKind(await this.archive.kindReleases([...kinds], signal));
    await this.saveChanges(stored, decisions, history);

    const decided = new Map<string, Decided>();
    // Where kinds have been merged, the last decision holds.
    for (const decision of decisions.sort((one, other) => one.time - other.time)) {
      for (const kind of decision.kinds) {
        const releases = history.get(kind) ?? [];
        const state = stateOf(decision, releases);
        const back = state === 'regressed' ? regressions(decision, releases) : [];
        decided.set(kind, { state, decision, regressions: back });
      }
    }
    return new Map([...(await this.inherited(decided, signal)), ...decided]);
  }

  /** The kinds that match and are in one of these states. */
  async list(
    search: Search,
    page: PageRequest,
    wanted: readonly ErrorState[],
    choice: Pick<KindChoice, 'sort' | 'noise'> = {},
  ): Promise<Page<ErrorGroup>> {
    const decided = await this.decided(page.signal);
    const idsWhere = (isWanted: boolean): string[] =>
      [...decided].filter(([, { state }]) => wanted.includes(state) === isWanted).map(([id]) => id);
    const selection = wanted.includes('open')
      ? { exceptIds: idsWhere(false) }
      : { ids: idsWhere(true) };
    if (selection.ids?.length === 0) return { rows: [] };
    const { rows, next } = await this.archive.errors(search, page, { ...choice, ...selection });
    return {
      rows: rows.map((row) => ({ ...row, state: decided.get(row.id)?.state ?? 'open' })),
      next,
    };
  }

  /** Resolves, ignores or reopens a kind. The result has the kind's id of today. */
  async change({ id, state }: StateChange, signal: AbortSignal): Promise<StateChange> {
    const { rows } = await this.archive.errors({ ...EVERYTHING, error: id }, { limit: 1, signal });
    const [kind] = rows;
    if (!kind) throw new Refusal(404, `there is no kind of error with the id ${id}`);
    const [releases, records, versions, earlier] = await Promise.all([
      this.archive.kindReleases([kind.id], signal),
      this.archive.kindExamples(kind.id, MAX_RECORDS, signal),
      this.archive.versions(signal),
      this.store.list(),
    ]);
    const latest = versions
      .filter(({ app }) => app === (kind.app ?? ''))
      .slice(-MAX_KNOWN_VERSIONS);
    const known = [...latest, ...releases].map(({ version }) => version).filter(Boolean);
    const overruled = earlier.filter(({ kinds }) => kinds.includes(kind.id));
    // Another collector's clock may be ahead.
    const time = Math.max(Date.now(), ...overruled.map((decision) => decision.time + 1));
    await this.store.put([
      {
        format: 1,
        id: `${kind.id}@${time}`,
        state,
        time,
        knownVersions: [...new Set(known)],
        kinds: [kind.id],
        records,
      },
    ]);
    const obsolete = overruled.filter(({ kinds }) => kinds.length === 1);
    if (obsolete.length) await this.store.remove(obsolete.map((decision) => decision.id));
    return { id: kind.id, state };
  }

  /**
   * While only some releases have maps, a kind takes the state of the earlier one that it looks
   * like. A likeness is too little to say that a fix has failed, so then it stays open.
   */
  private async inherited(
    decided: ReadonlyMap<string, Decided>,
    signal: AbortSignal,
  ): Promise<[string, Decided][]> {
    const pairs = await this.archive.lookAlikes([...decided.keys()], signal);
    if (!pairs.length) return [];
    const heirs = pairs.map(({ later }) => later);
    const history = byKind(await this.archive.kindReleases(heirs, signal));
    return pairs.flatMap(({ earlier, later }): [string, Decided][] => {
      const decision = decided.get(earlier)?.decision;
      const state = stateOf(decision, history.get(later) ?? []);
      if (!decision || state === 'regressed') return [];
      return [[later, { state, decision, regressions: [] }]];
    });
  }

  /** Keeps a kind's new ids, and replaces the records that were erased or have expired. */
  private async saveChanges(
    stored: readonly StoredDecision[],
    current: readonly StoredDecision[],
    history: ReadonlyMap<string, KindRelease[]>,
  ): Promise<void> {
    const changed = current.flatMap((decision, index) => {
      const records = decision.records.length
        ? decision.records
        : latestRecords(decision.kinds.flatMap((kind) => history.get(kind) ?? []));
      const updated = { ...decision, records };
      return isDeepStrictEqual(updated, stored[index]) ? [] : [updated];
    });
    // The answer is right without it, as on a full disk, and the next question tries again.
    if (changed.length) await this.store.put(changed).catch(() => {});
  }
}
