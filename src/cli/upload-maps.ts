import type { BuildMap } from '../reading/stacks/read-build.js';
import { findCollector } from './remote.js';

const UPLOADS_AT_ONCE = 4;
/** So that a collector which never answers fails a build, and doesn't hold it up for ever. */
const UPLOAD_TIMEOUT_MS = 300_000;

/** Which collector gets the maps, and whose they are. */
export interface UploadTarget {
  /** At most one. With none, the collector is the one that writes `dir`. */
  urls: string[];
  dir?: string;
  token?: string;
  app?: string;
  version?: string;
}

/** Gives maps to a collector, and resolves to its URL. Rejects if any of them was not taken. */
export async function uploadMaps(maps: readonly BuildMap[], target: UploadTarget): Promise<string> {
  const { urls, dir, app = '', version = '' } = target;
  const token = target.token || process.env.LOGSPOOL_MAPS_TOKEN || undefined;
  const { url, ask } = await findCollector(urls, { dir, token });

  async function upload({ path, scripts, text }: BuildMap): Promise<void> {
    const query = new URLSearchParams({ path, ...(app && { app }), ...(version && { version }) });
    for (const script of scripts) query.append('script', script);
    const signal = AbortSignal.timeout(UPLOAD_TIMEOUT_MS);
    await (await ask(`api/maps?${query}`, { method: 'POST', body: text, signal })).arrayBuffer();
  }

  for (let start = 0; start < maps.length; start += UPLOADS_AT_ONCE) {
    await Promise.all(maps.slice(start, start + UPLOADS_AT_ONCE).map(upload));
  }
  return url;
}
