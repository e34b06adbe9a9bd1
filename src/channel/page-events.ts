import { listen } from '../platform/listen.js';
import { stopwatch } from '../platform/stopwatch.js';

const MIN_GRACE_MS = 20;
const MAX_GRACE_MS = 250;
/** About what a worker saves in a millisecond on a slow machine. */
const RECORDS_PER_MS = 15;
/** Ends the grace under fake timers, whose clock stands still. */
const MAX_GRACE_SPINS = 5e6;
/** A page that still runs this long after it was hidden is in the background, and not closing. */
const HIDDEN_SHIP_DELAY_MS = 300;

/** What the channel does as the page comes and goes. */
export interface PageEventHooks {
  /** The page may end now. Resolves when its keepalive request has been answered. */
  leave(): Promise<unknown>;
  /** Tells the engine to begin no transaction, and says how many records it may be busy with. */
  pause(): number;
  /** Has the engine look for something to ship after that delay. */
  wake(delayMs: number): void;
  recover(): void;
  onStorage(event: StorageEvent): void;
}

/** Chromium stops a worker in the middle of a statement, so a busy one is given time to hear. */
function waitForWorker(since: number, records: number): void {
  const until = since + Math.min(MIN_GRACE_MS + records / RECORDS_PER_MS, MAX_GRACE_MS);
  let spins = 0;
  while (stopwatch() < until && spins < MAX_GRACE_SPINS) spins++;
}

/** Follows the page's life until `signal` is aborted. Never `unload`, which costs the cache. */
export function followPageEvents(hooks: PageEventHooks, signal: AbortSignal): void {
  // Capturing, since `freeze` doesn't bubble to the window.
  const on = <Kind extends Event>(type: string, listener: (event: Kind) => void): unknown =>
    listen(type, listener, { capture: true, signal });

  on('pagehide', ({ persisted }: PageTransitionEvent) => {
    // The freeze is coming, and a busy worker needs the head start.
    if (persisted) hooks.pause();
    void hooks.leave();
  });
  on('freeze', () => {
    const records = hooks.pause();
    const pausedAt = stopwatch();
    void hooks.leave();
    if (records) waitForWorker(pausedAt, records);
  });
  on('visibilitychange', () => {
    if (!document.hidden) return;
    void hooks.leave().then(() => hooks.wake(HIDDEN_SHIP_DELAY_MS));
  });
  on('online', () => hooks.wake(0));
  on('pageshow', ({ persisted }: PageTransitionEvent) => {
    if (persisted) hooks.recover();
  });
  on('storage', hooks.onStorage);
}
