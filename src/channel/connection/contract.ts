import type { Engine, OneWay } from '../../protocol/messages.js';
import type { RunningEngine } from './ways.js';

/** A connection, as far as every release has it. */
export interface SharedConnection {
  /** As `request`, but it fetches that code first. For rare calls, and for a copy of release 0.1. */
  call<Result>(ask: (engine: Engine) => Promise<Result>): Promise<Result>;
  /** Each is told when no engine can be loaded. The calls wait for the next try. */
  onNoEngine: Set<(cause: unknown) => void>;
  thread(): 'worker' | 'page';
}

/** The engine, wherever it runs. */
export interface Connection extends SharedConnection {
  /** The page waits for the engine: starts one if need be, and replaces one that stays silent. */
  watch(): void;
  /** The engine, if one is running. */
  engine(): OneWay | undefined;
  /** Runs `use` in its turn once an engine runs, and again after a restart until it has settled. */
  withEngine<Result>(use: (engine: RunningEngine) => Promise<Result>): Promise<Result>;
  /** The same for a one-way message, which nobody waits for. */
  tell(say: (engine: OneWay) => void): void;
  /** The URL of the running worker, if that is a file on the page's origin. */
  workerFile(): string | undefined;
  close(): Promise<void>;
}
