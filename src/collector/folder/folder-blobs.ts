import { mkdir, readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { MapRow } from '../../protocol/collector-api.js';
import { parseObject } from '../../reading/json-values.js';
import { replaceFile } from '../journal/durable.js';
import { isBlobId, type BlobStore } from '../blob-store.js';
import { ignoreMissing } from '../errors.js';

export interface FolderBlobsSettings<Row> {
  /** Holds `<id><extension>` for each file. */
  folder: string;
  extension: string;
  /** Holds `<id>.json` for each file. */
  rowsFolder: string;
  /** Makes a missing row again. Without it, a file that has no row is not listed. */
  describe?(content: Buffer, modified: Date): Promise<Row>;
}

/** Blobs as files in a folder. They may be deleted by hand. */
export class FolderBlobs<Row extends { id: string }> implements BlobStore<Row> {
  /** Counts the changes that it has made. */
  changes = 0;
  private readonly rows = new Map<string, Row>();

  constructor(private readonly settings: FolderBlobsSettings<Row>) {}

  async list(): Promise<Row[]> {
    const { folder, extension } = this.settings;
    const rows: Row[] = [];
    for (const name of (await readdir(folder).catch(ignoreMissing)) ?? []) {
      const id = name.slice(0, -extension.length);
      if (!name.endsWith(extension) || !isBlobId(id)) continue;
      const row = this.rows.get(id) ?? (await this.loadRow(id));
      if (row) rows.push(row);
    }
    return rows;
  }

  async read(id: string): Promise<Buffer | undefined> {
    return isBlobId(id) ? readFile(this.pathOf(id)).catch(ignoreMissing) : undefined;
  }

  async put(row: Row, content: Buffer): Promise<void> {
    await writeWhole(this.settings.folder, this.pathOf(row.id), content);
    await this.saveRow(row);
    this.changes++;
  }

  /** The row goes first: left alone by a kill, it would keep a note that nothing lists. */
  async remove(ids: readonly string[]): Promise<void> {
    for (const id of ids) {
      await rm(this.rowPathOf(id), { force: true });
      await rm(this.pathOf(id), { force: true });
      this.rows.delete(id);
      this.changes++;
    }
  }

  /** Deletes what a kill left half written, and the rows of files that are gone. For the start. */
  async tidy(): Promise<void> {
    const { folder, rowsFolder, extension } = this.settings;
    const namesIn = async (path: string): Promise<string[]> =>
      (await readdir(path).catch(ignoreMissing)) ?? [];
    const files = new Set(await namesIn(folder));
    for (const place of [folder, rowsFolder]) {
      for (const name of await namesIn(place)) {
        const [id = ''] = name.split('.');
        const isLeftOver = name.endsWith('.new') || !files.has(id + extension);
        if (isBlobId(id) && isLeftOver) await rm(join(place, name), { force: true });
      }
    }
  }

  private pathOf(id: string): string {
    return join(this.settings.folder, id + this.settings.extension);
  }

  private rowPathOf(id: string): string {
    return join(this.settings.rowsFolder, `${id}.json`);
  }

  private async saveRow(row: Row): Promise<void> {
    this.rows.set(row.id, row);
    await writeWhole(this.settings.rowsFolder, this.rowPathOf(row.id), JSON.stringify(row));
  }

  private async loadRow(id: string): Promise<Row | undefined> {
    const json = await readFile(this.rowPathOf(id), 'utf8').catch(ignoreMissing);
    const saved = parseObject(json ?? '') as Row | undefined;
    if (saved) return this.rows.set(id, saved).get(id);
    const { describe } = this.settings;
    const stats = describe && (await stat(this.pathOf(id)).catch(ignoreMissing));
    const content = stats && (await this.read(id));
    if (!content) return undefined;
    const row = { ...(await describe(content, stats.mtime)), id };
    // On a full disk, reading goes on.
    await this.saveRow(row).catch(() => {});
    return row;
  }
}

async function writeWhole(folder: string, path: string, content: Buffer | string): Promise<void> {
  await mkdir(folder, { recursive: true });
  await replaceFile(path, content).finally(() => rm(`${path}.new`, { force: true }));
}

/** The source maps of a collector's folder. */
export function mapsIn(dir: string): FolderBlobs<MapRow> {
  const folder = join(dir, 'maps');
  return new FolderBlobs({ folder, extension: '.map', rowsFolder: folder });
}
