import type { Engine, Host } from '../../protocol/messages.js';

/** Makes an engine in this thread, on the database of that name. */
export type CreateEngine = (host: Host, storageName: string) => Engine;

let carried: CreateEngine | undefined;

/** For a bundle that holds the engine's code, because it runs where `import()` is not allowed. */
export function carryEngine(createEngine: CreateEngine): void {
  carried = createEngine;
}

async function importEngine(): Promise<CreateEngine> {
  const { createEngine } = await import('../../worker/engine.js');
  return createEngine;
}

/** Loads the engine's code into this thread. */
export function loadEngine(): Promise<CreateEngine> {
  // Looked at once the running script has ended, so `configure` may come before `carryEngine`.
  return importEngine().catch((error) => carried ?? Promise.reject(error));
}
