import { attempt } from '../../platform/attempt.js';
import type { LogRecord } from '../../record/record.js';
import { asText } from '../json-values.js';
import { fittingMaps, hasHashedName } from './fitting-maps.js';
import { type MapIdentity, normalDebugId, parseMap } from './map-identity.js';
import { mapStacks, uncaughtFrameOf } from './resolve-stack.js';
import { SourceMap } from './source-map.js';
import { parseFrame } from './stack-frames.js';
import { debugIdOf, type Resolver } from './stack-lines.js';

/** Maps are kept in memory up to this many bytes of their text. Decoded, they take ten times that. */
const MAX_LOADED_BYTES = 32 * 1024 * 1024;
const MAX_REMEMBERED_SCRIPTS = 10_000;
/** A record can't make its reader load more maps than this. */
const MAX_SCRIPTS_PER_RECORD = 32;

/** What a collector knows of a map that it keeps. */
export interface StoredMap extends MapIdentity {
  id: string;
  /** A map that names no app fits any. */
  app?: string;
  version: string;
  size: number;
  time: string;
}

/** A collector's maps, from its own storage or through its routes. */
export interface MapStore<Row extends StoredMap = StoredMap> {
  list(): Promise<Row[]>;
  read(id: string): Promise<string | Uint8Array | undefined>;
}

/** A script, as a record names it. */
export interface Script {
  url: string;
  debugId?: unknown;
  app?: string;
  version?: string;
}

const keyOf = ({ id, time }: StoredMap): string => `${id} ${time}`;

/** The one map of `rows` that belongs to the script. Another build's would name a wrong line. */
function chooseMap<Row extends StoredMap>(
  rows: readonly Row[],
  { url, debugId, app, version }: Script,
): Row | undefined {
  const id = normalDebugId(debugId);
  const isCandidate = (row: Row): boolean => {
    if (id && row.debugId === id) return true;
    if (row.app && row.app !== app) return false;
    return version && row.version ? row.version === version : hasHashedName(url);
  };
  const rank = (row: Row): string => `${+(row.version === version)}${+!!row.app}${row.time}`;
  const fitting = fittingMaps(rows.filter(isCandidate), url, id);
  const [best] = fitting.sort((one, other) => rank(other).localeCompare(rank(one)));
  const isTie = !id && fitting.some(({ path }) => path !== best?.path);
  return isTie ? undefined : best;
}

/** A collector's source maps, each read when a stack first needs it. */
export class ReleaseMaps<Row extends StoredMap = StoredMap> {
  private rows: Promise<Row[]> | undefined;
  private readonly chosen = new Map<string, Row | undefined>();
  /** The most recently used comes last. */
  private readonly loaded = new Map<
    string,
    { size: number; map: Promise<SourceMap | undefined> }
  >();

  constructor(private readonly store: MapStore<Row>) {}

  /** Lists the maps again, and gives those that are new since the last time. */
  async refresh(): Promise<Row[]> {
    const rows = await this.store.list();
    const known = new Set((await this.rows?.catch(() => []))?.map(keyOf));
    this.rows = Promise.resolve(rows);
    this.chosen.clear();
    return rows.filter((row) => !known.has(keyOf(row)));
  }

  /** Resolves the frames of this record, by its debug ids or else by its app and release. */
  async for(record: LogRecord): Promise<Resolver> {
    const debugIdByUrl = new Map<string, unknown>();
    const noteScripts = (stack: string, debugIds: unknown): string => {
      for (const line of stack.split('\n')) {
        const url = parseFrame(line)?.url;
        if (url) debugIdByUrl.set(url, debugIdOf(debugIds, url));
      }
      return stack;
    };
    noteScripts(uncaughtFrameOf(record.data) ?? '', record.error?.debugIds);
    mapStacks(record, noteScripts);
    const [app, version] = [asText(record.app?.name), asText(record.app?.version)];
    const maps = new Map<string, SourceMap | undefined>();
    for (const [url, debugId] of [...debugIdByUrl].slice(0, MAX_SCRIPTS_PER_RECORD)) {
      const row = await this.rowFor({ url, debugId, app, version });
      if (row) maps.set(url, await this.load(row));
    }
    return { resolve: (frame) => maps.get(frame.url)?.resolve(frame) };
  }

  private async rowFor(script: Script): Promise<Row | undefined> {
    this.rows ??= this.store.list();
    const listing = this.rows;
    const rows = await listing.catch((error: unknown) => {
      if (this.rows === listing) this.rows = undefined;
      throw error;
    });
    if (this.rows !== listing) return this.rowFor(script);
    const key = JSON.stringify(script);
    if (this.chosen.size > MAX_REMEMBERED_SCRIPTS) this.chosen.clear();
    if (!this.chosen.has(key)) this.chosen.set(key, chooseMap(rows, script));
    return this.chosen.get(key);
  }

  private load(row: Row): Promise<SourceMap | undefined> {
    const key = keyOf(row);
    const entry = this.loaded.get(key) ?? { size: row.size, map: this.read(row) };
    this.loaded.delete(key);
    let bytes = [...this.loaded.values()].reduce((sum, { size }) => sum + size, 0);
    for (const [oldest, { size }] of this.loaded) {
      if (bytes <= MAX_LOADED_BYTES) break;
      this.loaded.delete(oldest);
      bytes -= size;
    }
    this.loaded.set(key, entry);
    entry.map.catch(() => this.loaded.delete(key));
    return entry.map;
  }

  /** A map that is gone or damaged resolves nothing. A store that fails rejects. */
  private async read({ id, path }: Row): Promise<SourceMap | undefined> {
    const content = (await this.store.read(id)) ?? '';
    const text = typeof content === 'string' ? content : new TextDecoder().decode(content);
    return attempt(() => new SourceMap(path, parseMap(path, text)));
  }
}
