import type { Batch, Engine, EngineSettings, EngineStatus, Host } from '../protocol/messages.js';
import { appendBatches, recoverBatches, sizeOf } from './files/append.js';
import { evict, expire } from './files/evict.js';
import { createNotices } from './files/notices.js';
import { createStoreAccess } from './files/store-access.js';
import { isUntidy, tidy } from './files/tidy.js';
import { Shipping } from './shipping/shipping.js';
import { Catalog } from './storage/catalog.js';
import type { Draft } from './storage/draft.js';
import { MAX_MEMORY_BYTES } from './storage/memory-storage.js';

/** Batches that wait together share a commit, up to this size. */
const MAX_COMMIT_CHARS = 1_000_000;
/** Eviction goes a little further than it must, so that it isn't needed again with the next batch. */
const EVICTION_GOAL = 0.9;

/** Stores, rolls and ships. It runs in the worker, or in the page where no worker can. */
export function createEngine(host: Host): Engine {
  // Until a page says otherwise this engine only reads, and must not apply limits of its own.
  let settings: EngineSettings = { maxBytes: Infinity, maxAgeMs: Infinity, logs: [], session: '' };
  let lastBatch = 0;
  let group: { batches: Batch[]; chars: number; committed: Promise<EngineStatus> } | undefined;
  /** What the memory store has been given while the database may yet open. */
  let journal: Batch[] = [];
  let tidying = false;
  const wakeTimers = new Set<ReturnType<typeof setTimeout>>();
  const drops: Record<string, number> = {};
  const recordDrops = createNotices(() => settings.session);

  const catalog: Catalog = new Catalog({
    trouble,
    makeRoom: (draft) => evict(draft, draft.storedBytes / 2, 'quota', recordDrops),
    dropped: (reason, count) => void (drops[reason] = (drops[reason] ?? 0) + count),
    recordDrops,
    openedLate: () => background(recover(journal).finally(giveUpJournal)),
  });

  const shipping = new Shipping(
    {
      catalog,
      recordDrops,
      trouble,
      progressed: publishStatus,
      app: () => settings.app,
      beginRound(log) {
        const batch = lastBatch;
        return () => void host({ type: 'shipped', log, batch });
      },
    },
    host,
  );

  function status(): EngineStatus {
    const draft = catalog.latest;
    const unshipped = [...catalog.unshipped.values()].reduce((sum, count) => sum + count, 0);
    return {
      storage: draft?.storage.mode ?? 'memory',
      storedBytes: draft?.storedBytes ?? 0,
      unshipped,
      drops: { ...drops },
    };
  }

  function publishStatus(): void {
    void host({ type: 'status', status: status() });
  }

  function trouble(what: string, cause?: unknown): void {
    void host({ type: 'trouble', what, cause: String(cause) });
  }

  function background(work: Promise<unknown>): void {
    work.then(publishStatus, (error) => trouble('the store failed', error));
  }

  function maxBytes({ storage }: Draft): number {
    return Math.min(settings.maxBytes, storage.mode === 'memory' ? MAX_MEMORY_BYTES : Infinity);
  }

  /** Follows each commit of records: keeps the size cap, then sees to shipping and upkeep. */
  async function settle(overdue: boolean): Promise<EngineStatus> {
    if (catalog.latest && catalog.latest.storedBytes > maxBytes(catalog.latest)) {
      await catalog.read(async (draft) => {
        if (draft.storedBytes > maxBytes(draft))
          await evict(draft, maxBytes(draft) * EVICTION_GOAL, 'evicted', recordDrops);
      });
    }
    if (catalog.latest) shipping.schedule(catalog.latest, overdue);
    keepTidy();
    return status();
  }

  function keepTidy(): void {
    if (tidying || ![...(catalog.latest?.files.values() ?? [])].some(isUntidy)) return;
    tidying = true;
    catalog.change(tidy).then(
      () => {
        tidying = false;
        keepTidy();
      },
      (error) => trouble('the store failed', error),
    );
  }

  function keepForDatabase(batches: readonly Batch[]): void {
    if (!catalog.awaitingDatabase) return;
    journal.push(...batches);
    if (journal.reduce((chars, batch) => chars + sizeOf(batch), 0) > MAX_MEMORY_BYTES)
      giveUpJournal();
  }

  function giveUpJournal(): void {
    catalog.awaitingDatabase = false;
    journal = [];
  }

  function append(batch: Batch): Promise<EngineStatus> {
    if (!group || group.chars > MAX_COMMIT_CHARS) {
      const batches: Batch[] = [];
      const closeGroup = (): void => void (group?.batches === batches && (group = undefined));
      const committed = catalog
        .change((draft) => {
          closeGroup();
          expire(draft, Date.now() - settings.maxAgeMs, recordDrops);
          // A later batch would vouch for the journal's, which only the memory store has had.
          appendBatches(
            draft,
            draft.storage.mode === 'memory' ? batches : [...journal, ...batches],
          );
          keepForDatabase(batches);
        })
        .finally(closeGroup)
        .then(() => {
          lastBatch = batches.at(-1)!.number;
          return settle(false);
        });
      group = { batches, chars: 0, committed };
    }
    group.batches.push(batch);
    settings.session = batch.parts.at(-1)?.chunk?.sources.at(-1)?.[1] ?? settings.session;
    group.chars += sizeOf(batch);
    return group.committed;
  }

  async function recover(batches: Batch[], overdue = false): Promise<EngineStatus> {
    const found = await catalog.read((draft) => {
      keepForDatabase(batches);
      return recoverBatches(draft, batches);
    });
    return settle(overdue || found);
  }

  return {
    ...createStoreAccess(catalog, () => {
      giveUpJournal();
      publishStatus();
    }),
    append,
    recover,
    async ping() {},
    pause: async () => catalog.connection?.pause(),
    async configure(next) {
      const known = new Set(settings.logs.map(({ rules, ship }) => rules.file + ship?.url));
      settings = next;
      shipping.configure(next.logs);
      // What an earlier visit left is overdue.
      const overdue = next.logs.some(({ rules, ship }) => !known.has(rules.file + ship?.url));
      background(catalog.read((draft) => shipping.schedule(draft, overdue)));
    },
    async rescue(batches) {
      const changes = batches.map((put) => ({
        store: 'rescued' as const,
        key: `${put.writer}:${put.number}`,
        put,
      }));
      await catalog.connection?.write(changes);
    },
    async ship() {
      await shipping.shipAll();
      return status();
    },
    async wake(delayMs) {
      if (!delayMs) shipping.endBackOff();
      const timer = setTimeout(() => {
        wakeTimers.delete(timer);
        background(recover([], true));
      }, delayMs);
      wakeTimers.add(timer);
    },
    async close() {
      wakeTimers.forEach((timer) => clearTimeout(timer));
      shipping.configure([]);
      giveUpJournal();
      tidying = true;
      await catalog.close();
    },
  };
}
