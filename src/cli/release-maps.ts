import { versionOf } from '../collector/search/search-test.js';
import type { MapRow } from '../protocol/collector-api.js';
import { isObject } from '../reading/json-values.js';
import { fittingMaps } from '../reading/stacks/fitting-maps.js';
import { debugIdOf, resolveRecord } from '../reading/stacks/resolve-stack.js';
import { SourceMaps } from '../reading/stacks/source-maps.js';
import { parseFrame } from '../reading/stacks/stack-frames.js';
import type { LogRecord } from '../record/record.js';
import type { Ask } from './remote.js';

interface Release {
  rows: MapRow[];
  loaded: Set<MapRow>;
  maps: SourceMaps;
}

/** The maps that fit the frames of an error's stack, and those of the errors within it. */
function mapsFor(error: unknown, rows: MapRow[]): MapRow[] {
  if (Array.isArray(error)) return error.flatMap((member) => mapsFor(member, rows));
  if (!isObject(error)) return [];
  const lines = typeof error.stack === 'string' ? error.stack.split('\n') : [];
  const urls = new Set(lines.flatMap((line) => parseFrame(line)?.url ?? []));
  const own = [...urls].flatMap((url) => fittingMaps(rows, url, debugIdOf(error.debugIds, url)));
  return [...own, ...mapsFor([error.cause, error.errors], rows)];
}

/** A collector's source maps, each fetched from it when a stack first needs it. */
export class ReleaseMaps {
  private readonly releases = new Map<string, Release>();

  constructor(private readonly ask: Ask) {}

  /** The same records, with their stacks in terms of the source. */
  async *resolveAll(pages: AsyncIterable<LogRecord[]>): AsyncGenerator<LogRecord[]> {
    for await (const records of pages) {
      const resolved: LogRecord[] = [];
      for (const record of records) resolved.push(await this.resolve(record));
      yield resolved;
    }
  }

  private async resolve(record: LogRecord): Promise<LogRecord> {
    if (!record.error && !record.message.includes('\n')) return record;
    const { rows, loaded, maps } = await this.releaseOf(versionOf(record));
    for (const row of mapsFor({ stack: record.message, cause: record.error }, rows)) {
      if (loaded.has(row)) continue;
      loaded.add(row);
      maps.add(row.path, await (await this.ask(`api/maps?id=${row.id}`)).text(), row.scripts);
    }
    return resolveRecord(record, maps);
  }

  private async releaseOf(version: string): Promise<Release> {
    const known = this.releases.get(version);
    if (known) return known;
    // A record that names no release may still fit a map, by its debug id or its path.
    const query = new URLSearchParams(version ? { version } : {});
    const response = await this.ask(`api/maps?${query}`);
    const rows = (await response.json()) as MapRow[];
    const release = { rows, loaded: new Set<MapRow>(), maps: new SourceMaps() };
    this.releases.set(version, release);
    return release;
  }
}
