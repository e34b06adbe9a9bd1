/** `main` in a page, and the worker's name in a worker. */
export function threadName(): string {
  return 'importScripts' in globalThis ? self.name || 'worker' : 'main';
}
