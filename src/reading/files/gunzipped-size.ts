import { bytesAt, gunzippedBytes } from './bytes.js';

const SAMPLE_SHARE = 1 / 32;

/** How many bytes can be unpacked, counted no further than just past the limit. */
async function countUnpacked(packed: Blob, limitBytes: number): Promise<number> {
  let size = 0;
  try {
    for await (const { length } of gunzippedBytes(packed)) if ((size += length) > limitBytes) break;
  } catch {
    // Damage is told of when the file is read.
  }
  return size;
}

/** The size that a gzip file states. One past the limit is checked: in a cut file it is noise. */
export async function gunzippedSize(file: Blob, limitBytes: number): Promise<number> {
  const claimed = (await bytesAt(file, -4)).getUint32(0, true);
  if (claimed <= limitBytes) return claimed;
  const sample = file.slice(0, Math.floor(file.size * SAMPLE_SHARE));
  const share = limitBytes * SAMPLE_SHARE;
  return (await countUnpacked(sample, share)) > share ? claimed : countUnpacked(file, limitBytes);
}
