interface ZoneGlobals {
  Zone?: { root?: { run?<Result>(action: () => Result): Result } };
}

/**
 * Runs `action` where zone.js doesn't tie its timers, promises and listeners to the app. In
 * Angular's zone each of them would start change detection, which may log, and so on without end.
 */
export function outsideZone<Result>(action: () => Result): Result {
  const root = (globalThis as ZoneGlobals).Zone?.root;
  // A page may have a `Zone` of its own, or an element with that id.
  return typeof root?.run === 'function' ? root.run(action) : action();
}
