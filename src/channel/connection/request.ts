// Commands and reads, which have answers, go through Comlink. Logging needs none of them, so the
// bundle of an app that never flushes or reads has neither this file nor Comlink.
import { wrap } from 'comlink';
import type { Engine } from '../../protocol/messages.js';
import type { Connection } from './connection.js';

const proxies = new WeakMap<Worker, Engine>();

/**
 * Comlink makes a proxy for each look-up of a method, and runs a finaliser when one is collected.
 * Chromium evicts a page that runs script in the back/forward cache, so each proxy is kept.
 */
function createProxy(worker: Worker): Engine {
  const remote = wrap<Engine>(worker);
  const kept = new Map<string, unknown>();
  return new Proxy({} as Engine, {
    get(_, name: keyof Engine) {
      if (!kept.has(name)) kept.set(name, remote[name]);
      return kept.get(name);
    },
  });
}

function proxyOf(worker: Worker): Engine {
  const proxy = proxies.get(worker) ?? createProxy(worker);
  proxies.set(worker, proxy);
  return proxy;
}

/** Asks the engine, and asks again if it is restarted before it has answered. */
export function request<Result>(
  connection: Connection,
  ask: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  return connection.withEngine((engine) =>
    ask('worker' in engine ? proxyOf(engine.worker) : engine),
  );
}
