import { execFile } from 'node:child_process';
import { watch } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** An editor saves a file in several steps. */
const QUIET_MS = 100;

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const buildLibrary = () =>
  promisify(execFile)(process.execPath, [inRepository('scripts/build.mjs'), '--no-types']);

/** Calls `rebuildSite` after each change in playground/, and in src/ once the library is built. */
export function watchSources(rebuildSite) {
  let isLibraryStale = false;
  let timer;
  let queue = Promise.resolve();

  async function rebuild() {
    const buildsLibrary = isLibraryStale;
    isLibraryStale = false;
    try {
      if (buildsLibrary) await buildLibrary();
      await rebuildSite();
      console.log(`  Rebuilt the ${buildsLibrary ? 'library and the ' : ''}playground.`);
    } catch (error) {
      isLibraryStale ||= buildsLibrary;
      console.error(`${error.stderr || error.message}\n  The last good build is still served.`);
    }
  }

  for (const folder of ['src', 'playground']) {
    watch(inRepository(folder), { recursive: true }, () => {
      isLibraryStale ||= folder === 'src';
      clearTimeout(timer);
      timer = setTimeout(() => {
        queue = queue.then(rebuild);
      }, QUIET_MS);
    });
  }
}
