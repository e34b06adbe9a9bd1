import { batchKey } from '../../protocol/database.js';
import { toBatch } from '../../protocol/hand-over.js';
import type { Batch, Engine, EngineStatus, Host } from '../../protocol/messages.js';
import type { Consent } from '../../protocol/shipping.js';
import { entriesOf } from '../../record/chunk.js';
import { withRescued } from './rescued.js';
import { type Route, shipRescued } from './ship-rescued.js';

/** Where no page ever comes to take them, only the newest batches are kept. */
const MAX_BATCHES = 2000;
const ADVICE = "call runInServiceWorker() from 'logspool/service-worker'";

const timeOf = ({ parts }: Batch): number => parts[0]?.time ?? 0;

/** A service worker has no localStorage, and so learns of the user's choice only from the store. */
function underConsent(batch: Batch, consent: Consent): Batch {
  const marked = batch.parts.map((part) =>
    consent === 'ship' ? part : { ...part, log: { ...part.log, consent } },
  );
  return { ...batch, parts: marked.filter(({ log }) => log.consent !== 'none') };
}

async function refuse(): Promise<never> {
  throw new Error(`logspool: to use the store in a service worker, ${ADVICE}`);
}

/**
 * Takes the engine's place in a service worker that cannot load it, where neither `Worker` nor
 * `import()` is allowed. It does what a closing page does: leaves each batch for the next engine to
 * write to its file, and sends the records itself. Every page carries this, so it does no more.
 */
export function createStandIn(host: Host, storageName: string): Engine {
  const drops: EngineStatus['drops'] = {};
  const status: EngineStatus = { storage: 'indexeddb', storedBytes: 0, unshipped: 0, drops };
  let routes: Route[] = [];
  let rounds: Promise<unknown> = Promise.resolve();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function warn(what: string, cause: unknown): void {
    void host({ type: 'trouble', what: `${what}; ${ADVICE}`, cause: `${cause}` });
  }

  async function evict(batches: Batch[]): Promise<void> {
    await withRescued(storageName, (rescued) => {
      for (const batch of batches) rescued.delete(batchKey(batch));
    });
    const records = batches.flatMap(({ parts }) =>
      parts.flatMap(({ chunk }) => (chunk ? entriesOf(chunk) : [])),
    );
    drops.evicted = (drops.evicted ?? 0) + records.length;
    warn('no page has filed old records', `${records.length} deleted`);
  }

  async function runRound(): Promise<EngineStatus> {
    const { all, consent } = await withRescued(storageName, (rescued, consent) => ({
      all: rescued.getAll() as IDBRequest<Batch[]>,
      consent,
    }));
    const batches = all.result.sort((a, b) => timeOf(a) - timeOf(b) || a.number - b.number);
    if (batches.length > MAX_BATCHES) await evict(batches.splice(0, batches.length - MAX_BATCHES));
    for (const route of consent === 'ship' ? routes : []) await shipRescued(route, batches);
    return status;
  }

  function ship(): Promise<EngineStatus> {
    clearTimeout(timer);
    timer = undefined;
    const round = rounds.then(runRound);
    rounds = round.catch((cause) => warn('shipping waits for the next record or page', cause));
    return round;
  }

  async function append(batch: Batch): Promise<void> {
    try {
      await withRescued(storageName, (rescued, consent) =>
        rescued.put(underConsent(batch, consent), batchKey(batch)),
      );
      void host({ type: 'progress', committed: batch.number, status });
      if (routes[0]) timer ??= setTimeout(ship, routes[0].spec.intervalMs);
    } catch (cause) {
      void host({ type: 'failed', through: batch.number, cause });
    }
  }

  const ignore = async (): Promise<void> => {};
  return {
    append,
    appendLone: (batch) => append(toBatch(batch)),
    ship,
    async configure({ logs }) {
      routes = logs.flatMap(({ rules, ship: spec }) =>
        spec ? { host, storageName, log: rules.file, spec } : [],
      );
      void ship();
    },
    close: async () => clearTimeout(timer),

    // These serve a page that comes and goes.
    acknowledge: ignore,
    adopt: ignore,
    confirm: ignore,
    pause: ignore,
    ping: ignore,
    rescue: ignore,
    wake: ignore,
    watchPage: ignore,

    choose: refuse,
    clear: refuse,
    deleteFile: refuse,
    deliver: refuse,
    drops: refuse,
    countEverStored: refuse,
    files: refuse,
    rows: refuse,
    sendable: refuse,
    summaries: refuse,
  };
}
