import type { LogFile } from '../logs.js';
import { allBytes, joinBytes, memoryFile, type Pieces } from './bytes.js';
import { gunzippedFile } from './gzip-file.js';
import { BadFile, MAX_ARCHIVE_DEPTH } from './limits.js';

const HEAD_BYTES = 1024;
/** A name padded with zeros, then a mode, and later a checksum. The oldest tars have no "ustar". */
const TAR_HEADER = /^[^]{257}ustar[^]*\0|^[^\0][^]{98}\0[0-7 ]{6}[0-7 \0]{42}[0-7 ]{6}/;
/** What macOS and Windows put into folders and archives, and what holds no logs of the user's. */
const CLUTTER = /(^|\/)(__MACOSX\/|\.git\/|node_modules\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$)/;
/** Zips that nobody means as archives of logs. */
const PACKAGE = /\.([jwe]ar|docx|xlsx|pptx|od[ts]|apk)$/i;
const UNSUPPORTED: [magic: RegExp, name: string][] = [
  [/^BZh\d1AY/, 'bzip2'],
  [/^\xfd7zXZ/, 'xz'],
  [/^\(\xb5\/\xfd/, 'zstd'],
  [/^7z\xbc\xaf/, '7-Zip'],
  [/^Rar!/, 'RAR'],
];

/** A file that is no archive, and its first bytes. */
export interface PlainFile extends LogFile {
  head: Uint8Array;
}

/** What unpacking needs to know, and whom it tells of a file that cannot be read. */
export interface Unpacking {
  limitBytes: number;
  onError(file: LogFile, fault: BadFile): void;
}

/** Looks at the first bytes. Those of a pipe are put back, since it cannot be read again. */
async function peek(file: LogFile): Promise<PlainFile> {
  const pieces = file.bytes(0, file.size === undefined ? undefined : HEAD_BYTES);
  if (file.size !== undefined) return { ...file, head: await allBytes(pieces) };

  const rest = pieces[Symbol.asyncIterator]();
  const taken: Uint8Array[] = [];
  for (let size = 0; size < HEAD_BYTES;) {
    const next = await rest.next();
    if (next.done) break;
    size += next.value.length;
    if (size) taken.push(next.value);
    if (size && !next.value.length) break;
  }
  async function* bytes(): Pieces {
    yield* taken;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { ...file, head: joinBytes(taken).subarray(0, HEAD_BYTES), bytes };
}

const inMemory = async (file: LogFile): Promise<LogFile> =>
  memoryFile(await allBytes(file.bytes()), file);

/** The files that an archive holds, or undefined if the file is none. */
async function membersOf(
  file: PlainFile,
  limitBytes: number,
): Promise<AsyncIterable<LogFile> | undefined> {
  const isPipe = file.size === undefined;
  const magic = String.fromCharCode(...file.head);
  const isZip = magic.startsWith('PK\x03') || magic.startsWith('PK\x05');
  // The libraries are loaded when needed, so that a plain log is printed sooner.
  if (isZip && !(file.isFound && PACKAGE.test(file.name))) {
    const { zipFiles } = await import('./zip.js');
    return zipFiles(isPipe || file.isPacked ? await inMemory(file) : file);
  }
  if (TAR_HEADER.test(magic)) {
    const { tarFiles } = await import('./tar.js');
    return tarFiles(isPipe ? await inMemory(file) : file, limitBytes);
  }
  const [, packer] = UNSUPPORTED.find(([pattern]) => pattern.test(magic)) ?? [];
  if (packer) throw new BadFile(`is packed with ${packer}: unpack it first`);
  return undefined;
}

/** Takes off gzip, zip and tar, whatever the names say, and gives the files inside. */
export async function* unpack(
  packed: LogFile,
  unpacking: Unpacking,
  depth = 0,
): AsyncGenerator<PlainFile> {
  const { limitBytes } = unpacking;
  if (packed.isFound && CLUTTER.test(packed.name)) return;
  try {
    if (depth > MAX_ARCHIVE_DEPTH) {
      throw new BadFile(`is packed more than the limit of ${MAX_ARCHIVE_DEPTH} times`);
    }
    const file = await peek(packed);
    if (file.head[0] === 0x1f && file.head[1] === 0x8b) {
      return yield* unpack(await gunzippedFile(file, limitBytes), unpacking, depth + 1);
    }
    const members = await membersOf(file, limitBytes);
    if (!members) return yield file;
    for await (const member of members) {
      const name = `${file.name}/${member.name.replaceAll('\\', '/').replace(/^\.?\//, '')}`;
      yield* unpack({ ...member, name, isFound: true }, unpacking, depth + 1);
    }
  } catch (error) {
    if (!(error instanceof BadFile)) throw error;
    unpacking.onError(packed, error);
  }
}
