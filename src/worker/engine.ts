import { attempt } from '../platform/attempt.js';
import { batchKey } from '../protocol/database.js';
import { hangKeyOf, inMarks, openMarks } from '../protocol/marks.js';
import type {
  Batch,
  Engine,
  EngineSettings,
  EngineStatus,
  Host,
  LeftBehind,
} from '../protocol/messages.js';
import { unpackSource } from '../record/source.js';
import { appendBatches, recoverBatches } from './files/append.js';
import { applyChoice, eraseAll } from './files/consent.js';
import { evict } from './files/evict.js';
import { createNotices } from './files/notices.js';
import { Retention } from './files/retention.js';
import { createStoreAccess } from './files/store-access.js';
import { isUntidy, tidy } from './files/tidy.js';
import { createGroupCommit, type Group } from './group-commit.js';
import { recordHang } from './health/hang-record.js';
import { createHangWatch } from './health/hang-watch.js';
import { OutageJournal } from './outage-journal.js';
import { Shipping } from './shipping/shipping.js';
import { Catalog } from './storage/catalog.js';
import type { Draft } from './storage/draft.js';
import { MAX_MEMORY_BYTES } from './storage/memory-storage.js';
import { Watermark } from './watermark.js';

/** Eviction goes a little further than it must, so that it isn't needed again with the next batch. */
const EVICTION_GOAL = 0.9;

const NOT_DELETED = 'logspool: IndexedDB is failing, so its records could not be deleted';

/** The batches in what a page found in localStorage, and the keys that it may remove afterwards. */
function parseLeftBehind(found: LeftBehind[]): { batches: Batch[]; spentKeys: string[] } {
  const batches: Batch[] = [];
  const spentKeys: string[] = [];
  for (const { key, json } of found) {
    const batch: Batch | undefined = attempt(() => JSON.parse(json));
    // A later release's batch stays for that release. A damaged one will never be of use.
    if (batch && batch.format > 1) continue;
    if (batch?.format === 1 && batch.parts) batches.push(batch);
    spentKeys.push(key);
  }
  return { batches, spentKeys };
}

/** Notes beside the page's mark whether it hangs, for whoever finds that it has died. */
async function flagHang(storageName: string, markId: string, hangs: boolean): Promise<void> {
  const marks = await openMarks(storageName);
  await inMarks(marks, (store) => store.put(hangs, hangKeyOf(markId))).finally(() => marks.close());
}

/** Stores, rolls and ships. It runs in the worker, or in the page where no worker can. */
export function createEngine(host: Host, storageName: string): Engine {
  // Until a page says otherwise this engine only reads, and must not apply limits of its own.
  let settings: EngineSettings = { maxBytes: Infinity, maxAgeMs: Infinity, logs: [], session: '' };
  let lastReceived = 0;
  let tidying = false;
  const wakeTimers = new Set<ReturnType<typeof setTimeout>>();
  const drops: Record<string, number> = {};
  /** These count only while memory is in use: the database counts what it drops of the journal. */
  let memoryDrops: Record<string, number> = {};
  /** The page's first batch that a lost database hasn't got. */
  let firstInMemory = Infinity;
  const journal = new OutageJournal();
  const notices = createNotices(() => settings);
  const { recordDrops } = notices;
  const retention = new Retention(recordDrops);

  const catalog: Catalog = new Catalog(
    {
      problem,
      makeRoom: (draft) => evict(draft, draft.storedBytes / 2, 'quota', recordDrops),
      dropped(reason, count, mode) {
        const counts = mode === 'memory' ? memoryDrops : drops;
        counts[reason] = (counts[reason] ?? 0) + count;
      },
      recordDrops,
      replay: (draft) => journal.replay(draft, recordDrops),
      restored() {
        journal.clear();
        memoryDrops = {};
        firstInMemory = Infinity;
        watermark.publish();
        background(applySettings(settings, true).then(() => settle(true)));
      },
    },
    storageName,
  );
  const addToGroup = createGroupCommit((group) => void commit(group));
  const watermark = new Watermark((committed) => {
    const durable = Math.min(committed, firstInMemory - 1);
    void host({ type: 'progress', committed, durable, status: status() });
  });

  const shipping = new Shipping({
    catalog,
    notices,
    retention,
    host(message) {
      // The page forgets only such shipped records as it knows to be committed.
      if (message.type === 'shipped') watermark.publish();
      return host(message);
    },
    problem,
    progressed: publishStatus,
    lastBatch: () => watermark.committed,
  });

  const watchPage = createHangWatch({
    tell: host,
    record(page, durationMs) {
      // Shipped at once, since the user may not wait long before ending the tab.
      const written = catalog.changeFresh((draft) => recordHang(draft, page, durationMs));
      background(written.then(() => settle(true)));
    },
    flag: (markId, hangs) => background(flagHang(storageName, markId, hangs)),
  });

  function status(): EngineStatus {
    const draft = catalog.latest;
    const unshipped = [...catalog.unshipped.values()].reduce((sum, count) => sum + count, 0);
    const allDrops = { ...drops };
    for (const [reason, count] of Object.entries(memoryDrops)) {
      allDrops[reason] = (allDrops[reason] ?? 0) + count;
    }
    return {
      storage: draft?.storage.mode ?? 'memory',
      storedBytes: draft?.storedBytes ?? 0,
      unshipped,
      drops: allDrops,
    };
  }

  function publishStatus(): void {
    watermark.changed();
  }

  function problem(what: string, cause?: unknown): void {
    void host({ type: 'problem', what, cause: String(cause) });
  }

  function background(work: Promise<unknown>): void {
    work.then(publishStatus, (error) => problem('the store failed', error));
  }

  function maxBytes({ storage }: Draft): number {
    return Math.min(settings.maxBytes, storage.mode === 'memory' ? MAX_MEMORY_BYTES : Infinity);
  }

  /** Follows each commit of records: keeps the limits of age and size, then sees to shipping and upkeep. */
  async function settle(overdue: boolean): Promise<EngineStatus> {
    await retention.keep(catalog);
    if (catalog.latest && catalog.latest.storedBytes > maxBytes(catalog.latest)) {
      await catalog.changeFresh(async (draft) => {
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
      (error) => problem('the store failed', error),
    );
  }

  function append(batch: Batch): void {
    const lastSource = batch.parts.at(-1)?.chunk?.sources.at(-1);
    if (lastSource) settings.session = unpackSource(lastSource).session;
    retention.notePageTime(batch.parts.at(-1)?.time);
    lastReceived = batch.number;
    addToGroup(batch);
  }

  async function commit(group: Group): Promise<void> {
    try {
      await catalog.change((draft) => {
        group.isClosed = true;
        const { batches } = group;
        appendBatches(draft, batches);
        if (!catalog.slot.isLost) return;
        journal.add((later) => appendBatches(later, batches), batches);
        firstInMemory = Math.min(firstInMemory, batches[0]?.number ?? Infinity);
      });
    } catch (cause) {
      group.isClosed = true;
      watermark.publish();
      void host({ type: 'failed', through: group.through, cause });
      return;
    }
    watermark.advance(group.through, group.chars);
    await settle(false).catch((error) => problem('the store failed', error));
    watermark.changed();
  }

  async function applySettings({ choice }: EngineSettings, overdue: boolean): Promise<void> {
    const stored = await catalog.changeFresh(async (draft) => {
      if (choice) applyChoice(draft, choice);
      await retention.expire(draft);
      shipping.schedule(draft, overdue);
      return draft.head.choice;
    });
    if (stored && stored.time !== choice?.time) void host({ type: 'consent', choice: stored });
  }

  async function recover(batches: Batch[], overdue = false): Promise<EngineStatus> {
    const found = await catalog.changeFresh((draft) => {
      if (catalog.slot.isLost && batches.length) {
        journal.add((later) => recoverBatches(later, batches), batches);
      }
      return recoverBatches(draft, batches);
    });
    return settle(overdue || found);
  }

  function adopt(found: LeftBehind[]): void {
    const { batches, spentKeys } = parseLeftBehind(found);
    // While the database is lost the page keeps them, and offers them again when it is back.
    const release = (): unknown =>
      spentKeys.length && !catalog.slot.isLost && host({ type: 'adopted', keys: spentKeys });
    background(recover(batches).finally(release));
  }

  const access = createStoreAccess(catalog, retention, () => watermark.publish());
  const commands = shipping.commands();
  return {
    ...access,
    async choose(choice) {
      await access.choose(choice);
      if (catalog.slot.isLost) journal.add((later) => applyChoice(later, choice));
    },
    async clear() {
      await access.clear();
      if (!catalog.slot.isLost) return;
      journal.clear();
      journal.add(eraseAll);
      throw new Error(NOT_DELETED);
    },
    async deleteFile(name) {
      const isLost = await catalog.read(() => catalog.slot.isLost);
      if (isLost) throw new Error(NOT_DELETED);
      return access.deleteFile(name);
    },
    ...commands,
    acknowledge: (receipt) => background(commands.acknowledge(receipt)),
    append,
    watchPage,
    confirm: () => watermark.hurry(lastReceived),
    adopt,
    ping: () => void host({ type: 'alive' }),
    pause: () => catalog.slot.current?.pause(),
    configure(next) {
      const known = new Set(settings.logs.map(({ rules, ship }) => rules.file + ship?.url));
      settings = next;
      retention.maxAgeMs = next.maxAgeMs;
      retention.notePageTime(next.pageTime);
      shipping.configure(next);
      // What an earlier visit left is overdue.
      const overdue = next.logs.some(({ rules, ship }) => !known.has(rules.file + ship?.url));
      background(applySettings(next, overdue));
    },
    rescue(batches) {
      const changes = batches.map((put) => ({
        store: 'rescued' as const,
        key: batchKey(put),
        put,
      }));
      // The page has saved them in other ways too.
      catalog.slot.current?.write(changes).catch(() => {});
    },
    async ship() {
      await shipping.shipAll();
      return status();
    },
    wake(delayMs) {
      if (!delayMs) shipping.endBackOff();
      const timer = setTimeout(() => {
        wakeTimers.delete(timer);
        background(recover([], true));
      }, delayMs);
      wakeTimers.add(timer);
    },
    async close() {
      watchPage(false);
      wakeTimers.forEach((timer) => clearTimeout(timer));
      shipping.configure({ logs: [] });
      tidying = true;
      await catalog.close();
      watermark.publish();
      watermark.stop();
    },
  };
}
