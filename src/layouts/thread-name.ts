/** `main` in a page, and the worker's name in a worker. */
export function threadName(): string {
  return 'importScripts' in globalThis
    ? (globalThis as { name?: string }).name || 'worker'
    : 'main';
}
