const FREEZE_GRACE_MS = 20;
/** Ends the grace under fake timers, whose clock stands still. */
const MAX_GRACE_SPINS = 1e6;
/** A page that still runs this long after it was hidden is in the background, and not closing. */
const HIDDEN_SHIP_DELAY_MS = 300;

/** What the channel does as the page comes and goes. */
export interface PageEventHooks {
  /** The page may end now. Resolves when its parting request has been answered. */
  leave(): Promise<unknown>;
  /** Tells the engine to begin no transaction, and says whether it may be busy. */
  pause(): boolean;
  /** Has the engine look for something to ship after that delay. */
  wake(delayMs: number): void;
  recover(): void;
  onStorage(event: StorageEvent): void;
}

/** Chromium stops a worker in the middle of a statement, so a busy one is given time to hear. */
function waitForWorker(since: number): void {
  let spins = 0;
  while (performance.now() < since + FREEZE_GRACE_MS && spins < MAX_GRACE_SPINS) spins++;
}

/** Follows the page's life until `signal` is aborted. Never `unload`, which costs the cache. */
export function followPageEvents(hooks: PageEventHooks, signal: AbortSignal): void {
  function listen<Kind extends Event>(type: string, listener: (event: Kind) => void): void {
    // Capturing, since `freeze` doesn't bubble to the window.
    addEventListener(type, listener as EventListener, { capture: true, signal });
  }

  listen('pagehide', hooks.leave);
  listen('freeze', () => {
    const isBusy = hooks.pause();
    const pausedAt = performance.now();
    void hooks.leave();
    if (isBusy) waitForWorker(pausedAt);
  });
  listen('visibilitychange', () => {
    if (!document.hidden) return;
    void hooks.leave().then(() => hooks.wake(HIDDEN_SHIP_DELAY_MS));
  });
  listen('online', () => hooks.wake(0));
  listen('pageshow', ({ persisted }: PageTransitionEvent) => persisted && hooks.recover());
  listen('storage', hooks.onStorage);
}
