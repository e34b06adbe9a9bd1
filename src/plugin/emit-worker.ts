import { readFile } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import MagicString from 'magic-string';
import type { Change, Context } from './bundle.js';

/** How protocol/worker-url.ts names the file. Vite follows such a URL, and Rollup doesn't. */
const WORKER_URL = /new URL\(\s*['"]([./]+logspool-worker\.js)['"],\s*import\.meta\.url\s*\)/;

/** Adds logspool's worker to Rollup's output, and points the module that names it there. */
export async function emitWorker(
  context: Context,
  code: string,
  id: string,
): Promise<Change | null> {
  const match = WORKER_URL.exec(code);
  if (!match?.[1]) return null;
  const path = resolve(dirname(id), match[1]);
  const source = (await readFile(path, 'utf8')).replace(/\/\/# sourceMappingURL=.*\s*$/, '');
  const reference = context.emitFile({ type: 'asset', name: basename(path), source });
  const changed = new MagicString(code).update(
    match.index,
    match.index + match[0].length,
    `new URL(import.meta.ROLLUP_FILE_URL_${reference})`,
  );
  return { code: changed.toString(), map: changed.generateMap({ hires: 'boundary' }).toString() };
}
