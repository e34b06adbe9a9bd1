interface NodeGlobals {
  process?: { versions?: { node?: string } };
}

/** Whether this is a page or a worker of any kind, and not a server or a test runner. */
export function isBrowser(): boolean {
  const looksLikeOne = !!globalThis.document || 'importScripts' in globalThis;
  const isNode = !!(globalThis as NodeGlobals).process?.versions?.node;
  // Test runners put a `document` into Node, but no `Worker`. Electron has all three.
  return looksLikeOne && (!isNode || !!globalThis.Worker);
}

/** An extension's background is one too. */
export const isServiceWorker = (): boolean => 'ServiceWorkerGlobalScope' in globalThis;

/** Why `import()` failed. A service worker may not use it, and is told what to do instead. */
export function explainLoadError(error: unknown): unknown {
  const advice = "a service worker must call runInServiceWorker() from 'logspool/service-worker'";
  return isServiceWorker() ? advice : error;
}
