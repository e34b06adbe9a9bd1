import type { MapRow } from '../../../protocol/collector-api.js';
import { fittingMaps } from '../../../reading/stacks/fitting-maps.js';
import type { MapFile, ScriptRef, Source } from '../../../reading/view/source.js';
import type { Client } from './client.js';

/** More maps than this for one script are a tie that no download would break. */
const MAX_MAPS_PER_SCRIPT = 8;

/** Downloads each map once for all views. A map that is given again has a new time. */
const texts = new Map<string, Promise<string>>();

/** Asks once for each key, and again only after a failure. */
function remembered<Value>(
  known: Map<string, Promise<Value>>,
  key: string,
  ask: () => Promise<Value>,
): Promise<Value> {
  const answer = known.get(key) ?? ask();
  known.set(key, answer);
  answer.catch(() => known.delete(key));
  return answer;
}

/** The collector's source maps. Only those that fit a script on the screen are downloaded. */
export function releaseMaps(client: Client): Pick<Source, 'mapsFor' | 'hasMapsByRelease'> {
  const lists = new Map<string, Promise<MapRow[]>>();

  async function download({ id, time, path, scripts }: MapRow): Promise<MapFile> {
    const fetchText = async (): Promise<string> => (await client.get('maps', { id })).text();
    return { path, scripts, text: await remembered(texts, `${id} ${time}`, fetchText) };
  }

  async function mapsFor({ url, version = '', debugId }: ScriptRef): Promise<MapFile[]> {
    // Another release's map would point at the wrong line, so with no release only a debug id will do.
    if (!version && !debugId) return [];
    const listed = await remembered(lists, version, () =>
      client.json<MapRow[]>('maps', version ? { version } : {}),
    );
    const fitting = fittingMaps(listed, url, debugId).filter((map) => version || map.debugId);
    return Promise.all(fitting.slice(0, MAX_MAPS_PER_SCRIPT).map(download));
  }

  return { mapsFor, hasMapsByRelease: true };
}
