import { reportProblem } from '../../loggers/report-problem.js';
import { type Spool, storageNameOf } from '../../loggers/spool.js';
import { outsideZone } from '../../platform/outside-zone.js';
import type { Host, OneWay } from '../../protocol/messages.js';
import { createWatchdog } from './watchdog.js';
import type { RunningEngine, Way } from './ways.js';

/** A worker dies without a word, so one that is silent this long is taken for dead. */
const DEAD_AFTER_SECONDS = 6;
/** How long each way has to start, and the pause after all have failed. */
const START_SECONDS = 9;
/** When more workers than this have died, the page takes over. */
const MAX_RESTARTS = 2;

/** In `starting` and `running`, `ways` begins with the one in use, and aborting `life` ends it. */
type State =
  | { name: 'idle' }
  | { name: 'starting'; ways: Way[]; life: AbortController }
  | { name: 'running'; ways: Way[]; life: AbortController; engine: RunningEngine }
  | { name: 'closed' };

/** A call that has no answer yet. */
interface Call {
  send(engine: RunningEngine): void;
  reject(error: Error): void;
}

/** What the connection needs from the channel around it. */
export interface ConnectionHooks {
  /** The ways to run the engine, in the order they are tried. */
  ways(): Way[];
  host: Host;
  /** An engine has started, and this is the first thing that it hears. */
  greet(engine: OneWay): void;
  /** It has also been given the unanswered calls, and is ready for batches. */
  resume(): void;
  /** Whether there are batches that an engine has yet to commit. */
  hasBatches(): boolean;
}

/** The engine, wherever it runs. */
export interface Connection {
  /** The page waits for the engine: starts one if need be, and replaces one that stays silent. */
  watch(): void;
  /** The engine, if one is running. */
  engine(): OneWay | undefined;
  /** Runs `use` in its turn once an engine runs, and again after a restart until it has settled. */
  withEngine<Result>(use: (engine: RunningEngine) => Promise<Result>): Promise<Result>;
  /** The same for a one-way message, which nobody waits for. */
  tell(say: (engine: OneWay) => void): void;
  /** Each is told when no engine can be loaded. The calls wait for the next try. */
  onNoEngine: Set<(cause: unknown) => void>;
  thread(): 'worker' | 'page';
  close(): Promise<void>;
}

const closedError = (): Error => new Error('logspool: it has been shut down');

/** Keeps an engine running for the instance, from the first `watch` or `call` on. */
export function createConnection(spool: Spool, hooks: ConnectionHooks): Connection {
  const calls = new Set<Call>();
  const onNoEngine: Connection['onNoEngine'] = new Set();
  const watchdog = createWatchdog(isWaiting, onSilence);
  let state: State = { name: 'idle' };
  let deaths = 0;

  function isWaiting(): boolean {
    if (state.name === 'closed') return false;
    return state.name === 'starting' || calls.size > 0 || hooks.hasBatches();
  }

  function enter(next: State): void {
    if ('life' in state) state.life.abort();
    state = next;
    watchdog.reset();
  }

  /** Starts an engine in the first of these ways. With none left, the watchdog begins again. */
  function start(ways: Way[]): void {
    const life = new AbortController();
    const { signal } = life;
    enter({ name: 'starting', ways, life });

    const host: Host = (message) => {
      watchdog.reset();
      return hooks.host(message);
    };
    const fail = (cause: unknown): void => {
      if (!signal.aborted) replaceEngine(cause);
    };
    const run = (engine: RunningEngine): void => {
      if (signal.aborted) return;
      state = { name: 'running', ways, life, engine };
      hooks.greet(engine);
      for (const call of calls) call.send(engine);
      hooks.resume();
    };
    ways[0]?.start({ storageName: storageNameOf(spool), host, signal, fail }).then(run, fail);
  }

  function replaceEngine(cause: unknown): void {
    if (state.name === 'running') {
      reportProblem(spool, 'the worker died', cause);
      deaths++;
      start(deaths > MAX_RESTARTS ? state.ways.slice(-1) : state.ways);
    } else if (state.name === 'starting') {
      const [failed, ...others] = state.ways;
      if (failed?.advice) reportProblem(spool, failed.advice, cause);
      if (!others.length) reportNoEngine(cause);
      start(others);
    }
  }

  function reportNoEngine(cause: unknown): void {
    reportProblem(spool, 'the store could not be loaded', cause);
    for (const listener of onNoEngine) listener(cause);
  }

  function onSilence(seconds: number): void {
    if (state.name === 'running') {
      // An engine in this thread cannot die on its own.
      if (!('worker' in state.engine)) return;
      if (seconds >= DEAD_AFTER_SECONDS) replaceEngine('no answer');
      else state.engine.ping();
    } else if (state.name === 'starting' && seconds >= START_SECONDS) {
      const [way] = state.ways;
      if (!way) return start(hooks.ways());
      // When a fallback hangs as well, it is the network, and nobody should wait for the next one.
      if (!way.advice) reportNoEngine('no answer');
      replaceEngine('no answer');
    }
  }

  function watch(): void {
    if (state.name === 'idle') outsideZone(() => start(hooks.ways()));
    watchdog.arm();
  }

  function addCall<Result>(use: (engine: RunningEngine) => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (state.name === 'closed') return reject(closedError());
      const settled = (): void => {
        calls.delete(call);
        if (!isWaiting()) watchdog.reset();
      };
      const call: Call = {
        send: (engine) => void use(engine).finally(settled).then(resolve, reject),
        reject,
      };
      calls.add(call);
      if (state.name === 'running') call.send(state.engine);
      watch();
    });
  }

  return {
    watch,
    engine: () => (state.name === 'running' ? state.engine : undefined),
    withEngine: (use) => outsideZone(() => addCall(use)),
    tell: (say) => outsideZone(() => void addCall(async (engine) => say(engine)).catch(() => {})),
    onNoEngine,
    thread() {
      const [way] = 'ways' in state ? state.ways : hooks.ways();
      return way?.thread ?? 'page';
    },
    async close() {
      // Ending a worker in the middle of a transaction can hang WebKit's database.
      await addCall((engine) => engine.close());
      enter({ name: 'closed' });
      for (const { reject } of calls) reject(closedError());
    },
  };
}
