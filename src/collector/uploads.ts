import { createHash } from 'node:crypto';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Refusal } from './http/exchange.js';
import { replaceFile } from './journal/durable.js';
import { wholeLines } from './journal/read-lines.js';
import { describe, ignoreMissing } from './trouble.js';
import { zipMember } from './zip-member.js';

/** A zip from `sendSession`, as `GET api/uploads` gives it. */
export interface Upload {
  id: string;
  size: number;
  time: string;
}

const UPLOAD_NAME = /^([\da-f]{20})\.zip$/;

/** The lines of an export's records, about a megabyte at a time. Refuses a bad or swollen zip. */
export async function* uploadedLines(
  zip: Buffer,
  maxBytes: number,
  maxLineBytes: number,
): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const lines of wholeLines(zipMember(zip, 'records.ndjson'), maxLineBytes)) {
      if ((size += lines.length) > maxBytes)
        throw new RangeError(`its records are over ${maxBytes} bytes`);
      yield lines;
    }
  } catch (error) {
    // An offset that points outside the zip is a RangeError too, but one with a code.
    const isTooLarge = error instanceof RangeError && !('code' in error);
    throw new Refusal(isTooLarge ? 413 : 400, `the upload is refused: ${describe(error)}`);
  }
}

/** Named after the content, so a client chooses no path, and a repeat is the same file. */
export const uploadId = (zip: Buffer): string =>
  createHash('sha256').update(zip).digest('hex').slice(0, 20);

/** The folder of uploaded zips. */
export class Uploads {
  private readonly folder: string;
  private saving: Promise<unknown> = Promise.resolve();

  constructor(
    dir: string,
    private readonly maxTotalBytes: number,
  ) {
    this.folder = join(dir, 'uploads');
  }

  /** Newest first. */
  async list(): Promise<Upload[]> {
    const uploads: Upload[] = [];
    for (const name of (await readdir(this.folder).catch(ignoreMissing)) ?? []) {
      const id = UPLOAD_NAME.exec(name)?.[1];
      const stats = id && (await stat(join(this.folder, name)).catch(ignoreMissing));
      if (stats) uploads.push({ id, size: stats.size, time: stats.mtime.toISOString() });
    }
    return uploads.sort((a, b) => b.time.localeCompare(a.time));
  }

  /** Where an upload would be, if that is a possible id. */
  path(id: string): string | undefined {
    return UPLOAD_NAME.test(`${id}.zip`) ? join(this.folder, `${id}.zip`) : undefined;
  }

  /** One at a time, so that the total holds. */
  save(id: string, zip: Buffer): Promise<void> {
    const saved = this.saving.then(() => this.write(id, zip));
    this.saving = saved.catch(() => {});
    return saved;
  }

  private async write(id: string, zip: Buffer): Promise<void> {
    const uploads = await this.list();
    if (uploads.some((upload) => upload.id === id)) return;
    if (uploads.reduce((sum, { size }) => sum + size, zip.length) > this.maxTotalBytes) {
      throw new Refusal(507, "the collector's room for uploads is used up");
    }
    const path = this.path(id)!;
    await mkdir(this.folder, { recursive: true });
    await replaceFile(path, zip).finally(() => rm(`${path}.new`, { force: true }));
  }
}
