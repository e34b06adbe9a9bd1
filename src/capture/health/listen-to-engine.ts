import { engineListenersOf, type EngineNews } from '../../channel/contract.js';
import { attempt } from '../../platform/attempt.js';
import type { Hooks } from '../install.js';

/** Hears the instance's engine, also one that starts later, until the signal is aborted. */
export function listenToEngine(
  { spool, signal }: Pick<Hooks, 'spool' | 'signal'>,
  listener: (message: EngineNews) => void,
): void {
  const guarded = (message: EngineNews): void => attempt(() => listener(message));
  engineListenersOf(spool).add(guarded);
  signal.addEventListener('abort', () => engineListenersOf(spool).delete(guarded));
}
