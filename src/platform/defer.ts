/**
 * Runs `action` once: after the delay, or as soon as the page is hidden, since a timer may never
 * fire after that. Returns the way to cancel it.
 */
export function defer(action: () => void, delayMs: number): () => void {
  const listening = new AbortController();
  const cancel = (): void => {
    clearTimeout(timer);
    listening.abort();
  };
  const run = (): void => {
    cancel();
    action();
  };
  const timer = setTimeout(run, delayMs);
  for (const type of ['visibilitychange', 'pagehide']) {
    globalThis.addEventListener?.(type, run, { capture: true, signal: listening.signal });
  }
  return cancel;
}
