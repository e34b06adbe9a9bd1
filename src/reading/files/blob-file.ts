import type { LogFile } from '../logs.js';

const SLICE_BYTES = 256 * 1024;

/** A blob, or a file that the user has picked, as the reader takes it. */
export function blobFile(blob: Blob, name: string, more: Partial<LogFile> = {}): LogFile {
  return {
    name,
    size: blob.size,
    modified: (blob as Partial<File>).lastModified,
    async *bytes(start = 0, end = blob.size) {
      const stop = Math.min(end, blob.size);
      for (let at = start; at < stop; at += SLICE_BYTES) {
        yield new Uint8Array(await blob.slice(at, Math.min(at + SLICE_BYTES, stop)).arrayBuffer());
      }
    },
    ...more,
  };
}
