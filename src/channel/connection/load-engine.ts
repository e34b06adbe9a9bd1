import type { Engine, Host } from '../../protocol/messages.js';

/** Makes an engine in this thread, on the database of that name. */
export type CreateEngine = (host: Host, storageName: string) => Engine;

let carried: CreateEngine | undefined;

/** For a bundle that holds the engine's code, because it runs where `import()` is not allowed. */
export function carryEngine(createEngine: CreateEngine): void {
  carried = createEngine;
}

/** Loads the engine's code into this thread. */
export async function loadEngine(): Promise<CreateEngine> {
  try {
    const { createEngine } = await import('../../worker/engine.js');
    return createEngine;
  } catch (error) {
    // Looked at last, so that it doesn't matter whether `configure` was called first.
    if (carried) return carried;
    throw error;
  }
}
