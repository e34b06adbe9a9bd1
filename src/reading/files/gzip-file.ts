import type { LogFile } from '../logs.js';
import { bytesAt, type Pieces, sliceOf } from './bytes.js';
import { gunzip } from './gunzip.js';

const SAMPLE_SHARE = 1 / 32;
const USUAL_RATIO = 10;

/** How many bytes can be unpacked, counted no further than just past the limit. */
async function countUnpacked(packed: Pieces, limitBytes: number): Promise<number> {
  let size = 0;
  try {
    for await (const { length } of gunzip(packed)) {
      size += length;
      if (size > limitBytes) break;
    }
  } catch {
    // Damage is told of when the file is read.
  }
  return size;
}

/** The size that a gzip file states. One past the limit is checked: in a cut file it is noise. */
async function unpackedSize(file: LogFile, limitBytes: number): Promise<number | undefined> {
  if (file.size === undefined) return;
  if (file.isPacked || file.size < 4) return Math.min(file.size * USUAL_RATIO, limitBytes);
  const claimed = (await bytesAt(file, file.size - 4)).getUint32(0, true);
  if (claimed <= limitBytes) return claimed;
  const sample = file.bytes(0, Math.floor(file.size * SAMPLE_SHARE));
  const share = limitBytes * SAMPLE_SHARE;
  const isLikely = (await countUnpacked(sample, share)) > share;
  return isLikely ? claimed : countUnpacked(file.bytes(), limitBytes);
}

/** What a gzip file holds, under the same name. */
export async function gunzippedFile(file: LogFile, limitBytes: number): Promise<LogFile> {
  return {
    ...file,
    size: await unpackedSize(file, limitBytes),
    isPacked: true,
    bytes: (start, end) => sliceOf(gunzip(file.bytes()), start, end),
    follow: undefined,
  };
}
