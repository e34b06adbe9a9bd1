/** The most text that the viewer holds, and the most that is unpacked into memory. */
export const MAX_UNPACKED_BYTES = 512 * 1024 * 1024;
/** A longer line is cut. A whole OTLP request or JSON array may stand on one line. */
export const MAX_LINE_BYTES = 64 * 1024 * 1024;
/** A record of several lines ends here, and its further lines are shown as text. */
export const MAX_RECORD_CHARS = 8 * 1024 * 1024;
/** The most files that are read together, those inside archives included. */
export const MAX_FILES = 5000;
/** How many layers of zip, tar and gzip are taken off. */
export const MAX_ARCHIVE_DEPTH = 6;
/** Deflate packs up to 1,000 to 1, and so many packed bytes are unpacked at once. */
export const PACKED_SLICE_BYTES = 64 * 1024;

/** Why a binary file is refused. */
export const NOT_TEXT =
  'holds no log records: it is not text. If it is a log after all, unpack it first or set the "encoding" option';

/** A fault in a file, worded to follow the file's name. */
export class BadFile extends Error {}

/** A file past the limit. Unlike a damaged one, it is refused as a whole. */
export class TooLarge extends BadFile {}

/** Throws if that many unpacked bytes are past the limit. */
export function checkSize(bytes: number, limitBytes = MAX_UNPACKED_BYTES): void {
  if (bytes <= limitBytes) return;
  throw new TooLarge(`unpacks to more than the limit of ${limitBytes / 1024 / 1024} MB`);
}
