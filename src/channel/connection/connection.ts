import { expose, wrap } from 'comlink';
import { defaultSpool } from '../../loggers/spool.js';
import { reportTrouble } from '../../loggers/trouble.js';
import type { Engine, Host } from '../../protocol/messages.js';
import { startWorkerFromFile, startWorkerFromText } from './start-worker.js';

/** The ways to run the engine, in the order they are tried. */
const FROM_FILE = 0;
const FROM_TEXT = 1;
const IN_PAGE = 2;

const PING_INTERVAL_MS = 1000;
/** A worker dies without a word, so one that misses this many pings is taken for dead. */
const MAX_MISSED_PINGS = 4;
const MAX_MISSED_PINGS_AT_START = 8;
const MAX_RESTARTS = 2;

const closedError = (): Error => new Error('logspool: it has been shut down');

/** The engine, wherever it runs. */
export interface Connection {
  /** Calls go out in order, and again if the engine is restarted before it has answered. */
  call<Result>(request: (engine: Engine) => Promise<Result>): Promise<Result>;
  /** Each is told when every way to run the engine has failed. The calls wait for the next try. */
  onNoEngine: Set<(cause: unknown) => void>;
  thread(): 'worker' | 'page';
  close(): Promise<void>;
}

/**
 * Comlink makes a proxy for each look-up of a method, and runs a finaliser when one is collected.
 * Chromium evicts a page that runs script in the back/forward cache, so each proxy is kept.
 */
function remoteEngine(worker: Worker): Engine {
  const remote = wrap<Engine>(worker);
  return new Proxy({} as Engine, {
    get: (methods: Record<keyof Engine, unknown>, name: keyof Engine) =>
      (methods[name] ??= remote[name]),
  }) as Engine;
}

/** Starts the engine with the first call. `greet` is the first thing that each engine hears. */
export function createConnection(host: Host, greet: (engine: Engine) => void): Connection {
  /** How to send each unanswered call, and how to give it up. */
  const pending = new Map<() => void, (error: Error) => void>();
  const onNoEngine: Connection['onNoEngine'] = new Set();
  let engine: Engine | undefined;
  let worker: Worker | undefined;
  const firstWay = defaultSpool().configuration?.workerUrl === false ? IN_PAGE : FROM_FILE;
  let way = firstWay;
  /** Counts the starts, so that a late word from an earlier one is ignored. */
  let generation = 0;
  let hasAnswered = false;
  let isClosed = false;
  let hasTicked = false;
  let restarts = 0;
  let missedPings = 0;
  let watchdog: ReturnType<typeof setInterval> | undefined;

  async function start(): Promise<void> {
    const own = ++generation;
    missedPings = 0;
    hasAnswered = false;
    try {
      if (way === IN_PAGE) {
        const { createEngine } = await import('../../worker/engine.js');
        if (own !== generation) return;
        engine = createEngine(host);
      } else {
        const started = way === FROM_FILE ? startWorkerFromFile() : await startWorkerFromText();
        if (own !== generation) return started.terminate();
        worker = started;
        worker.onerror = (event) => {
          event.preventDefault();
          if (own === generation) restart(event.message);
        };
        expose(host, worker);
        engine = remoteEngine(worker);
      }
      greet(engine);
      for (const send of pending.keys()) send();
    } catch (error) {
      if (own !== generation) return;
      if (way !== IN_PAGE) return restart(error);
      // With no way left, the watchdog begins again from the first.
      reportTrouble(defaultSpool(), 'the store could not be loaded', error);
      for (const listener of onNoEngine) listener(error);
    }
  }

  function restart(cause: unknown): void {
    worker?.terminate();
    worker = engine = undefined;
    if (hasAnswered) {
      reportTrouble(defaultSpool(), 'the worker died', cause);
      if (++restarts > MAX_RESTARTS) way = IN_PAGE;
    } else {
      way = way < IN_PAGE ? way + 1 : firstWay;
      if (way === FROM_TEXT) {
        reportTrouble(
          defaultSpool(),
          'the worker file did not load, so a fallback is used. Serve logspool/worker from your origin and set configure({ workerUrl })',
          cause,
        );
      }
    }
    void start();
  }

  function heard(): void {
    missedPings = 0;
    hasAnswered = true;
  }

  function watch(): void {
    if (!pending.size) {
      clearInterval(watchdog);
      watchdog = undefined;
    } else if (!hasTicked) {
      // Fake timers can tick many times in one task, in which no worker could answer.
      hasTicked = true;
      void Promise.resolve().then(() => (hasTicked = false));
      if (++missedPings > (hasAnswered ? MAX_MISSED_PINGS : MAX_MISSED_PINGS_AT_START))
        restart('no answer');
      else void engine?.ping().then(heard);
    }
  }

  const call: Connection['call'] = (request) =>
    new Promise((resolve, reject) => {
      const send = (): void =>
        void request(engine!)
          .finally(() => {
            heard();
            pending.delete(send);
          })
          .then(resolve, reject);
      if (isClosed) return reject(closedError());
      pending.set(send, reject);
      watchdog ??= setInterval(watch, PING_INTERVAL_MS);
      if (engine) send();
      else if (!generation) void start();
    });

  return {
    call,
    onNoEngine,
    thread: () => (way === IN_PAGE ? 'page' : 'worker'),
    async close() {
      // Ending a worker in the middle of a transaction can hang WebKit's database.
      await call((engine) => engine.close());
      generation++;
      worker?.terminate();
      isClosed = true;
      for (const giveUp of pending.values()) giveUp(closedError());
      clearInterval(watchdog);
    },
  };
}
