import {
  identifyMap,
  MAX_MAP_BYTES,
  normalDebugId,
  parseMap,
  segmentsOf,
} from '../../reading/stacks/map-identity.js';
import type { StoredMap } from '../../reading/stacks/release-maps.js';
import { blobId } from '../blob-store.js';
import { Refusal } from '../refusal.js';
import type { Service } from '../service.js';
import { type Answer, type Call, json, ok } from './exchange.js';
import { checked, required } from './parameters.js';
import { readBody } from './read-body.js';

/** `GET api/maps`: the list, or with `id` one map. */
export async function getMaps({ query }: Call, { backEnd }: Service): Promise<Answer> {
  const id = query.get('id');
  if (id !== null) {
    const map = await backEnd?.maps.read(id);
    if (!map) throw new Refusal(404, 'there is no such source map');
    return ok('application/json', map);
  }
  const version = query.get('version');
  const app = query.get('app');
  const debugId = normalDebugId(query.get('debugId'));
  const rows: StoredMap[] = (await backEnd?.maps.list()) ?? [];
  const wanted = rows.filter(
    (row) =>
      (version === null || row.version === version) &&
      (!app || !row.app || row.app === app) &&
      (!debugId || row.debugId === debugId),
  );
  return json(wanted.sort((one, other) => other.time.localeCompare(one.time)));
}

/** `POST api/maps`. A map replaces the one with the same app, release, path and debug id. */
export function postMap(call: Call, service: Service): Promise<Answer> {
  const maps = service.backEnd?.maps;
  if (!maps)
    throw new Refusal(404, 'this collector has neither a folder nor ClickHouse to keep maps in');
  const optional = (name: string): string | undefined =>
    call.query.get(name) ? required(call.query, name) : undefined;
  const [app, version = ''] = [optional('app'), optional('version')];
  const path = required(call.query, 'path');
  return service.admit(async (reserve) => {
    const body = await readBody(call, MAX_MAP_BYTES, reserve);
    const identity = checked(() => identifyMap(path, parseMap(path, body.toString())));
    const { debugId } = identity;
    if (!version && !debugId)
      throw new Refusal(400, 'version is missing, and the map has no debug id');
    const linked = call.query.getAll('script').map((script) => segmentsOf(script).join('/'));
    // Stored maps with neither an app nor a debug id have ids made of these two alone.
    const key = [version, identity.path, ...(app || debugId ? [app, debugId] : [])];
    const row: StoredMap = {
      id: blobId(JSON.stringify(key)),
      app,
      version,
      ...identity,
      scripts: [...new Set([...identity.scripts, ...linked])],
      size: body.length,
      time: new Date().toISOString(),
    };
    await service.store(() => maps.put(row, body));
    return json(row);
  });
}
