/**
 * Where the worker's file lies. Vite and webpack carry it along when they see this `URL`. The path
 * holds in every build, since this module always ends up one folder down.
 */
export const bundledWorkerUrl = (): URL => new URL('../logspool-worker.js', import.meta.url);
