import type { Configuration } from '../../loggers/configuration.js';
import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import type { Engine } from '../../protocol/messages.js';
import { bundledWorkerUrl } from '../../protocol/worker-url.js';
import { isServiceWorker } from '../is-browser.js';
import { workerFromFile, workerFromText } from './create-worker.js';
import { loadEngine } from './load-engine.js';
import { type Launch, type RemoteEngine, remoteEngine } from './remote-engine.js';

/** In this thread, or in a worker. */
export type RunningEngine = Engine | RemoteEngine;

/** One way to run the engine. */
export interface Way {
  thread: 'worker' | 'page';
  start(launch: Launch): Promise<RunningEngine>;
  /** What the console is told if it doesn't start. */
  advice?: string;
}

function fromFile(workerUrl: string | URL | undefined): Way {
  // A bundle that is no module may have no URL of its own, and a script may have taken `URL`.
  const url = attempt(() => `${workerUrl ?? bundledWorkerUrl()}`);
  return {
    thread: 'worker',
    async start(launch) {
      if (!url) throw new Error('the bundle has no import.meta.url, or no URL class');
      return remoteEngine(workerFromFile(url), launch);
    },
    advice:
      "the worker file did not load, so a fallback is used. For Vite's dev server, put logspool in optimizeDeps.exclude. Elsewhere, serve logspool/worker from your origin and set configure({ workerUrl })",
  };
}

/** From a copy of the file's text, for when a bundler has lost the file. */
const fromText: Way = {
  thread: 'worker',
  async start(launch) {
    const script = await import('../../worker/main.js?script');
    launch.signal.throwIfAborted();
    return remoteEngine(workerFromText(script.default), launch);
  },
};

const inPage: Way = {
  thread: 'page',
  async start({ host, storageName }) {
    const createEngine = await loadEngine();
    const engine = createEngine(host, storageName);
    // These are called from the app's own tasks, and set timers and promises going.
    return {
      ...engine,
      append: (batch) => outsideZone(() => engine.append(batch)),
      confirm: () => outsideZone(engine.confirm),
    };
  },
};

/** The ways to run the engine here, in the order they are tried. */
export function waysFor({ workerUrl }: Configuration = {}): Way[] {
  const isWorkerRuledOut = workerUrl === false || isServiceWorker();
  return isWorkerRuledOut ? [inPage] : [fromFile(workerUrl), fromText, inPage];
}
