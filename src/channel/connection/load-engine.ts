import type { Engine, Host } from '../../protocol/messages.js';

/** Makes an engine in this thread, on the database of that name. */
export type CreateEngine = (host: Host, storageName: string) => Engine;

/** Loads the engine's code into this thread. */
export async function loadEngine(): Promise<CreateEngine> {
  const { createEngine } = await import('../../worker/engine.js');
  return createEngine;
}
