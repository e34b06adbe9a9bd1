/** Test runners put a `document` into Node, but no `Worker`. Electron has all three. */
export function isBrowser(): boolean {
  return (
    !!(globalThis.document || 'importScripts' in globalThis) &&
    (!!globalThis.Worker || !globalThis.process?.versions?.node)
  );
}
