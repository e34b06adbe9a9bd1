import type { MapRow } from '../../protocol/collector-api.js';
import { type MapStore, ReleaseMaps } from '../../reading/stacks/release-maps.js';
import type { LogRecord } from '../../record/record.js';
import { blobId } from '../blob-store.js';
import { type Kind, kindOf } from '../kinds/index.js';

const MAX_REMEMBERED = 10_000;

/** For each release, a hash of its maps. Maps that name no release are under `''`. */
export type MapsDigest = [version: string, hash: string][];

function digestOf(rows: readonly MapRow[]): MapsDigest {
  const byVersion = new Map<string, string[]>();
  for (const { version, id, time } of rows) {
    if (!byVersion.has(version)) byVersion.set(version, []);
    byVersion.get(version)?.push(`${id} ${time}`);
  }
  const digest: MapsDigest = Array.from(byVersion, ([version, maps]) => [
    version,
    blobId(maps.sort().join()),
  ]);
  return digest.sort();
}

/** The releases whose maps differ. */
export function changedVersions(one: MapsDigest, other: MapsDigest): string[] {
  const [before, after] = [new Map(one), new Map(other)];
  const versions = new Set([...before.keys(), ...after.keys()]);
  return [...versions].filter((version) => before.get(version) !== after.get(version));
}

/** Gives records their kinds, with the maps that the collector had at the last `refresh`. */
export class Grouping {
  digest: MapsDigest = [];
  private rows: MapRow[] = [];
  private readonly maps: ReleaseMaps<MapRow>;
  private bySignature = new Map<string, Pick<Kind, 'id' | 'idWithoutMaps'>>();

  constructor(read: MapStore['read']) {
    this.maps = new ReleaseMaps({ list: async () => this.rows, read });
  }

  async refresh(rows: MapRow[]): Promise<void> {
    const digest = digestOf(rows);
    if (!changedVersions(digest, this.digest).length) return;
    this.rows = rows;
    await this.maps.refresh();
    this.bySignature = new Map();
    this.digest = digest;
  }

  async describe(record: LogRecord): Promise<Kind> {
    return kindOf(record, this.rows.length ? await this.maps.for(record) : undefined);
  }

  /** Records with the same signature are of one kind, so only the first is looked at. */
  async identify(
    signature: string,
    record: LogRecord,
  ): Promise<Pick<Kind, 'id' | 'idWithoutMaps'>> {
    // If the maps change meanwhile, the answer goes into a cache that is no longer used.
    const cache = this.bySignature;
    const known = cache.get(signature);
    if (known) return known;
    const { id, idWithoutMaps } = await this.describe(record);
    if (cache.size >= MAX_REMEMBERED) cache.clear();
    cache.set(signature, { id, idWithoutMaps });
    return { id, idWithoutMaps };
  }
}
