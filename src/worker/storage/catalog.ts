import type { CatalogRecord, Head, StoredLog } from '../../protocol/schema.js';
import { sleep } from '../timers.js';
import { Draft, type RecordDrops } from './draft.js';
import { StorageSlot } from './storage-slot.js';
import type { Storage } from './storage.js';

/** Chromium frees an origin's files two seconds after its last connection has closed. */
const RELEASE_DELAY_MS = 2500;
/** After this many failures of one piece of work, memory takes the database's place. */
const MAX_FAILURES = 4;
/** How often a full store is halved for one piece of work, before it is deleted. */
const MAX_HALVINGS = 2;
const RETRY_STEP_MS = 50;

/** What the catalog needs from the engine around it. */
export interface CatalogHooks {
  problem(what: string, cause?: unknown): void;
  /** Frees space in the draft, after a quota error. */
  makeRoom(draft: Draft): Promise<void>;
  /** A commit has recorded drops. */
  dropped(reason: string, count: number, mode: Storage['mode']): void;
  recordDrops: RecordDrops;
  /** Repeats in the database's draft what was done to memory while it was lost. */
  replay(draft: Draft): Promise<void>;
  /** That is committed, and the database has taken the memory store's place again. */
  restored(): void;
}

/** It may be run more than once, so it changes nothing but the draft. */
type Work<Result> = (draft: Draft) => Result | Promise<Result>;

/** How one piece of work has fared so far. */
interface Tries {
  /** Another tab committed first. */
  conflicts: number;
  failures: number;
  /** The last failure was for want of space. */
  isFull: boolean;
}

/** What was known of the last storage, which tells what is missing if the next one is empty. */
interface Known {
  draft: Draft | undefined;
  unshipped: Map<StoredLog, number>;
  sessionCounts: Map<string, number>;
  wiped: Draft | undefined;
}

/**
 * The list of logs and files, and the only way to change the store: one piece of work at a time.
 * Work edits a draft, which is committed only if no other tab has committed since it was read.
 * Otherwise the work runs again. So no transaction stays open while script runs, where a frozen tab
 * would block every other one.
 */
export class Catalog {
  /** The latest catalog that was read, for figures that may be a moment old. */
  latest: Draft | undefined;
  /** The records that wait in each shipped log, as of the last piece of work. */
  unshipped = new Map<StoredLog, number>();
  readonly slot: StorageSlot;
  readonly #hooks: CatalogHooks;
  /** `latest`, while nothing is known to have made it stale. */
  #cached: Draft | undefined;
  /** The catalog of a database that we have deleted, until its loss is on record. */
  #wiped: Draft | undefined;
  /** As of the last commit. A draft's own also has what a failed one would have added. */
  #sessionCounts = new Map<string, number>();
  #beforeLoss: Known | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(hooks: CatalogHooks, databaseName: string) {
    this.#hooks = hooks;
    this.slot = new StorageSlot(databaseName, {
      problem: hooks.problem,
      lost: () => {
        this.#beforeLoss = this.#known();
      },
      reopened: (database) => void this.#enqueue(() => this.#restore(database)),
    });
  }

  /** Lets `look` see the catalog as it is now. It must not edit. */
  read<Result>(look: Work<Result>): Promise<Result> {
    return this.#withRetries(async () => look(await this.#loadFresh()));
  }

  /** Commits what `work` edits. It starts from the cached catalog: if that is stale, the commit tells. */
  change<Result>(work: Work<Result>): Promise<Result> {
    return this.#withRetries(async () => this.#apply(work, await this.#load()));
  }

  /** `change`, for work that may edit nothing, and so would not find out that its catalog is stale. */
  changeFresh<Result>(work: Work<Result>): Promise<Result> {
    return this.#withRetries(async () => this.#apply(work, await this.#loadFresh()));
  }

  close(): Promise<void> {
    return this.#enqueue(() => this.slot.close());
  }

  #enqueue<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => {});
    return result;
  }

  #withRetries<Result>(task: () => Promise<Result>): Promise<Result> {
    return this.#enqueue(async () => {
      const tries: Tries = { conflicts: 0, failures: 0, isFull: false };
      for (;;) {
        try {
          if (tries.isFull) await this.#freeSpace(tries.failures);
          tries.isFull = false;
          if (!tries.conflicts) await this.slot.current?.giveWay();
          return await task();
        } catch (error) {
          this.#cached = undefined;
          await this.#prepareRetry(error, tries);
        }
      }
    });
  }

  /** Throws what no retry would mend: a fault in the work itself. */
  async #prepareRetry(error: unknown, tries: Tries): Promise<void> {
    const { slot } = this;
    if (!(error instanceof DOMException) || slot.current?.mode === 'memory') throw error;
    if (error.name === 'ConstraintError') {
      tries.conflicts++;
      if (tries.conflicts > 1) slot.current?.askForTurn();
      return;
    }
    tries.failures++;
    const isHopeless = tries.failures > MAX_FAILURES;
    tries.isFull = !isHopeless && error.name === 'QuotaExceededError';
    if (isHopeless) slot.lose(error);
    else if (tries.isFull) this.#hooks.problem('the storage quota is used up', error);
    else slot.close();
    if (tries.failures > 1) await sleep(tries.failures * RETRY_STEP_MS);
  }

  async #load(): Promise<Draft> {
    const storage = this.slot.current ?? (await this.slot.open());
    if (this.#cached?.storage === storage) return this.#cached;
    const before = this.#known();
    const draft = new Draft(storage, await storage.read<CatalogRecord>('catalog'));
    this.latest = draft;
    this.#cached = draft;
    this.#carryOver(before, draft);
    await this.#commit(draft);
    return draft;
  }

  async #loadFresh(): Promise<Draft> {
    const cached = this.#cached;
    if (cached?.storage.mode === 'indexeddb' && cached.storage === this.slot.current) {
      const [head] = await cached.storage.read<Head>('catalog', undefined, 1);
      if (head?.revision !== cached.head.revision) this.#cached = undefined;
    }
    return this.#load();
  }

  async #apply<Result>(work: Work<Result>, draft: Draft): Promise<Result> {
    const result = await work(draft);
    await this.#commit(draft);
    return result;
  }

  async #commit(draft: Draft, changes = draft.takeChanges()): Promise<void> {
    if (changes.length) await draft.storage.write(changes, draft.head.revision);
    this.unshipped = draft.countByLog((file) => (draft.ships(file) ? file.unshipped : 0));
    this.#sessionCounts = new Map(draft.head.sessionCounts);
    if (draft.head.revision) this.#wiped = undefined;
    for (const { reason, count } of draft.dropped.splice(0))
      this.#hooks.dropped(reason, count, draft.storage.mode);
  }

  #known(): Known {
    const { latest: draft, unshipped } = this;
    return { draft, unshipped, sessionCounts: this.#sessionCounts, wiped: this.#wiped };
  }

  /** Begins an empty catalog with the user's choice, and with a count of what went with the last. */
  #carryOver({ draft: before, unshipped, sessionCounts, wiped }: Known, draft: Draft): void {
    if (!before || draft.head.revision) return;
    const { recordDrops } = this.#hooks;
    if (before.head.choice) draft.edit(draft.head).choice = before.head.choice;
    if (sessionCounts.size) draft.edit(draft.head).sessionCounts = new Map(sessionCounts);
    if (wiped) {
      const { drops, writers } = structuredClone(wiped.head);
      Object.assign(draft.edit(draft.head), { drops, writers });
      const lost = wiped.countByLog((file) => file.unshipped);
      for (const [log, count] of lost) recordDrops(draft, log, 'quota', count);
    } else if (draft.storage.mode === 'indexeddb') {
      for (const [log, count] of unshipped) recordDrops(draft, log, 'erased', count);
    }
  }

  /** Memory stays in use until the database has committed all that it has missed. */
  async #restore(database: Storage): Promise<void> {
    if (!this.slot.isLost) return database.close();
    try {
      const draft = new Draft(database, await database.read<CatalogRecord>('catalog'));
      if (this.#beforeLoss) this.#carryOver(this.#beforeLoss, draft);
      await this.#apply(this.#hooks.replay, draft);
      this.slot.use(database);
      this.latest = draft;
      this.#cached = draft;
    } catch {
      // The slot tries again.
      return database.close();
    }
    this.#hooks.restored();
  }

  #freeSpace(failures: number): Promise<void> {
    return failures > MAX_HALVINGS ? this.#wipe(failures - MAX_HALVINGS) : this.#halve();
  }

  async #halve(): Promise<void> {
    const draft = await this.#loadFresh();
    await this.#hooks.makeRoom(draft);
    const changes = draft.takeChanges();
    // Over its quota, Chromium refuses any transaction that writes, even one that frees more.
    const removals = changes.filter((change) => change.store === 'rows' && 'remove' in change);
    if (removals.length) await draft.storage.write(removals);
    await this.#commit(draft, changes);
  }

  /** The last resort: Chromium may go on charging for deleted rows until their database is deleted. */
  async #wipe(attempt: number): Promise<void> {
    this.#wiped ??= await this.#loadFresh();
    await this.slot.deleteDatabase();
    await sleep(attempt * RELEASE_DELAY_MS);
  }
}
