export function whenAborted(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => signal.addEventListener('abort', resolve));
}

/**
 * Waits for the lock, and holds it while `work` runs, but no longer than until `signal` is aborted:
 * a lock keeps a page out of the back/forward cache. A plain http page has no locks, and just works.
 */
export async function holdLock(
  name: string,
  signal: AbortSignal,
  work: () => Promise<unknown>,
): Promise<void> {
  const run = (): unknown => signal.aborted || Promise.race([whenAborted(signal), work()]);
  await (navigator.locks ? navigator.locks.request(name, { signal }, run) : run());
}
