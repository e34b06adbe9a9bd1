/** The most text that one file may unpack to. */
export const MAX_UNPACKED_BYTES = 512 * 1024 * 1024;
/** A longer line counts as damaged. No record that logspool writes comes near it. */
export const MAX_LINE_CHARS = 8 * 1024 * 1024;

/** A fault in a file, worded to follow the file's name. */
export class BadFile extends Error {}

/** A file past the limit. Unlike a damaged one, it is refused as a whole. */
export class TooLarge extends BadFile {}

/** Throws if that many unpacked bytes are past the limit. */
export function checkSize(bytes: number, limitBytes = MAX_UNPACKED_BYTES): void {
  if (bytes <= limitBytes) return;
  throw new TooLarge(`unpacks to more than the limit of ${limitBytes / 1024 / 1024} MB`);
}
