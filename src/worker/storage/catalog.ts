import { DATABASE_NAME } from '../../protocol/database.js';
import type { CatalogRecord, Head, StoredLog } from '../../protocol/schema.js';
import type { RecordDrops } from '../files/notices.js';
import { sleep, withTimeout } from '../timers.js';
import { Draft } from './draft.js';
import { deleteIdbStorage, openIdbStorage } from './idb-storage.js';
import { createMemoryStorage } from './memory-storage.js';
import type { Storage } from './storage.js';

const OPEN_TIMEOUT_MS = 4000;
/** Chromium frees an origin's files two seconds after its last connection has closed. */
const RELEASE_DELAY_MS = 2500;
const MAX_FAILURES = 4;
/** How often the store is halved for one piece of work, before it is wiped. */
const MAX_HALVINGS = 2;
const RETRY_STEP_MS = 50;

/** What the catalog needs from the engine around it. */
export interface CatalogHooks {
  trouble(what: string, cause?: unknown): void;
  /** Frees space in the draft, after a quota error. */
  makeRoom(draft: Draft): Promise<void>;
  /** A commit has recorded drops. */
  dropped(reason: string, count: number): void;
  recordDrops: RecordDrops;
  /** The database has opened after all, and has taken the memory store's place. */
  openedLate(): void;
}

/**
 * Changes the store, one piece of work at a time. Work runs against a cached catalog and commits
 * only if no other tab has committed since; otherwise it runs again. So no transaction stays open
 * while script runs, where a frozen tab would block every other one.
 */
export class Catalog {
  /** The latest catalog that was read, for figures that may be a moment old. */
  latest: Draft | undefined;
  /** The records that wait in each shipped log, as of the last piece of work. */
  unshipped = new Map<StoredLog, number>();
  /** The memory store stands in for a database that may yet open. */
  awaitingDatabase = false;
  private storage: Storage | undefined;
  private cached: Draft | undefined;
  /** The catalog of a database that we have deleted, until its loss is on record. */
  private wiped: Draft | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly hooks: CatalogHooks;

  private readonly name: string;

  constructor(hooks: CatalogHooks, name = DATABASE_NAME) {
    this.name = name;
    this.hooks = hooks;
  }

  /** Commits what `work` changes. It may be run more than once. */
  change<Result>(work: (draft: Draft) => Result | Promise<Result>): Promise<Result> {
    return this.enqueue(() => this.run(work, false));
  }

  /** The same for work that may change nothing, and so would not notice a stale catalog. */
  read<Result>(work: (draft: Draft) => Result | Promise<Result>): Promise<Result> {
    return this.enqueue(() => this.run(work, true));
  }

  /** The open connection, for a write that depends on nothing and cannot wait. */
  get connection(): Storage | undefined {
    return this.storage;
  }

  close(): Promise<void> {
    return this.enqueue(async () => this.use(undefined));
  }

  private enqueue<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => {});
    return result;
  }

  private use(storage: Storage | undefined): void {
    this.storage?.close();
    this.storage = storage;
    this.cached = undefined;
  }

  private async run<Result>(
    work: (draft: Draft) => Result | Promise<Result>,
    fresh: boolean,
  ): Promise<Result> {
    for (let conflicts = 0, failures = 0, full = false; ;) {
      try {
        if (full)
          await (failures > MAX_HALVINGS ? this.wipe(failures - MAX_HALVINGS) : this.makeRoom());
        full = false;
        if (!conflicts) await this.storage?.giveWay();
        const draft = await this.load(fresh);
        const result = await work(draft);
        await this.commit(draft);
        return result;
      } catch (error) {
        this.cached = undefined;
        const { name } = (error ?? {}) as Error;
        // Anything else is a fault in the work itself, which no retry would mend.
        if (!(error instanceof DOMException) || this.storage?.mode === 'memory') throw error;
        if (name === 'ConstraintError') {
          if (conflicts++) this.storage?.askForTurn();
          continue;
        }
        full = name === 'QuotaExceededError';
        if (++failures > MAX_FAILURES) {
          full = false;
          this.useMemory(error);
        } else if (full) this.hooks.trouble('the storage quota is used up', error);
        else this.use(undefined);
        if (failures > 1) await sleep(failures * RETRY_STEP_MS);
      }
    }
  }

  private useMemory(cause: unknown): void {
    this.hooks.trouble('IndexedDB is not usable, so logs are kept in memory', cause);
    this.use(createMemoryStorage());
  }

  private async open(): Promise<void> {
    const opening = openIdbStorage(this.name);
    try {
      const storage = await withTimeout(opening, OPEN_TIMEOUT_MS);
      if (storage) return this.use(storage);
    } catch (error) {
      // These two are what a browser says when it is in passing trouble.
      if (/^(Unknown|Abort)Error$/.test((error as Error)?.name)) throw error;
      return this.useMemory(error);
    }
    this.useMemory('it does not answer');
    this.awaitingDatabase = true;
    const adopt = async (storage: Storage): Promise<void> => {
      if (!this.awaitingDatabase) return storage.close();
      this.awaitingDatabase = false;
      this.unshipped.clear();
      this.use(storage);
      this.hooks.openedLate();
    };
    opening.then(
      (storage) => this.enqueue(() => adopt(storage)),
      () => (this.awaitingDatabase = false),
    );
  }

  private async load(fresh: boolean): Promise<Draft> {
    if (!this.storage) await this.open();
    const storage = this.storage!;
    if (this.cached && fresh) {
      const [head] = await storage.read<Head>('catalog', undefined, 1);
      if (storage.mode !== 'memory' && head?.revision !== this.cached.head.revision)
        this.cached = undefined;
    }
    if (!this.cached) {
      const draft = new Draft(storage, await storage.read<CatalogRecord>('catalog'));
      this.latest = this.cached = draft;
      if (!draft.head.revision) this.recordLoss(draft);
    }
    return this.cached;
  }

  private async commit(draft: Draft, changes = draft.takeChanges()): Promise<void> {
    if (changes.length) await draft.storage.write(changes, draft.head.revision);
    this.unshipped = draft.countByLog((file) => (draft.ships(file) ? file.unshipped : 0));
    this.wiped = undefined;
    for (const [reason, count] of draft.dropped.splice(0)) this.hooks.dropped(reason, count);
  }

  /** Notes in a new catalog what went with the one before it. */
  private recordLoss(draft: Draft): void {
    const { wiped, hooks } = this;
    if (wiped) {
      const { drops, writers } = structuredClone(wiped.head);
      Object.assign(draft.head, { drops, writers });
      for (const [log, count] of wiped.countByLog((file) => file.unshipped))
        hooks.recordDrops(draft, log, 'quota', count);
    } else if (draft.storage.mode !== 'memory') {
      for (const [log, count] of this.unshipped) hooks.recordDrops(draft, log, 'erased', count);
    }
  }

  /** The last resort: Chromium may go on charging for deleted rows until their database is deleted. */
  private async wipe(attempt: number): Promise<void> {
    this.wiped ??= await this.load(true);
    this.use(undefined);
    await withTimeout(deleteIdbStorage(this.name), OPEN_TIMEOUT_MS);
    await sleep(attempt * RELEASE_DELAY_MS);
  }

  private async makeRoom(): Promise<void> {
    const draft = await this.load(true);
    await this.hooks.makeRoom(draft);
    const changes = draft.takeChanges();
    // Over its quota, Chromium refuses any transaction that writes, even one that frees more.
    const removals = changes.filter((change) => change.store === 'rows' && 'remove' in change);
    if (removals.length) await draft.storage.write(removals);
    await this.commit(draft, changes);
  }
}
