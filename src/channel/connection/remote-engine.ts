import { expose, wrap } from 'comlink';
import { createSender } from '../../protocol/hand-over.js';
import type { Engine, Host, HostMessage } from '../../protocol/messages.js';

/** What an engine is started with. */
export interface Launch {
  /** The name of its database. */
  storageName: string;
  host: Host;
  /** Aborted when the engine is given up. */
  signal: AbortSignal;
  /** Tells the connection that the worker has thrown, or could not be loaded. */
  fail(cause: unknown): void;
}

/** Batches are plain messages. Commands and reads, which have answers, go through Comlink. */
function proxyOf(worker: Worker): Engine {
  const remote = wrap<Engine>(worker);
  const oneWay = createSender((message) => worker.postMessage(message));
  // Comlink makes a proxy for each look-up of a method, and runs a finaliser when one is collected.
  // Chromium evicts a page that runs script in the back/forward cache, so each proxy is kept.
  const kept = new Map<string, unknown>(Object.entries(oneWay));
  return new Proxy({} as Engine, {
    get(_, name: keyof Engine | 'then') {
      if (name !== 'then' && !kept.has(name)) kept.set(name, remote[name]);
      return kept.get(name);
    },
  });
}

/** Resolves with the worker's engine once it listens. */
export function remoteEngine(worker: Worker, launch: Launch): Promise<Engine> {
  const { storageName, host, signal, fail } = launch;
  signal.addEventListener('abort', () => worker.terminate());
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    fail(event.message);
  });
  worker.postMessage(storageName);
  return new Promise((resolve) => {
    // One-way messages are lists, and Comlink's are not.
    worker.addEventListener('message', (event) => {
      if (!Array.isArray(event.data)) return;
      event.stopImmediatePropagation();
      for (const message of event.data as HostMessage[]) {
        if (message.type === 'ready') resolve(proxyOf(worker));
        else void host(message);
      }
    });
    expose(host, worker);
  });
}
