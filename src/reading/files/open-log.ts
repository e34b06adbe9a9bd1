import { bytesAt, gunzippedBytes, plainBytes } from './bytes.js';
import { decodeText } from './decode-text.js';
import { gunzippedSize } from './gunzipped-size.js';
import { BadFile, checkSize, MAX_UNPACKED_BYTES, TooLarge } from './limits.js';
import { type RecordBatch, recordBatches } from './record-batches.js';
import { asText, isObject } from './to-record.js';
import { type ZipEntry, zipEntries } from './zip.js';

/** The newest format of export that this release reads. */
const FORMAT_VERSION = 1;
const META_NAME = 'meta.json';
const RECORDS_NAME = 'records.ndjson';
const MAX_META_BYTES = 16 * 1024 * 1024;

/** A file that starts with this many lines and no record is taken to be something else. */
const MAX_LEADING_DAMAGED_LINES = 10_000;

/** An export or an NDJSON file, ready to be read once. */
export interface OpenedLog {
  /** An export's description of itself. Whoever made the file chose its fields. */
  meta: Record<string, unknown> | undefined;
  /** `progress` runs from 0 to 1. Throws if the file is too large, or no record can be read. */
  batches: AsyncIterable<RecordBatch & { progress: number }>;
  /** What could not be read, in sentences. Complete once `batches` has ended. */
  warnings: string[];
}

interface Content {
  size: number;
  bytes: AsyncIterable<Uint8Array>;
  meta?: Record<string, unknown>;
  /** What the file seems to be, should it hold no record. */
  hint?: string;
}

async function* limited(bytes: AsyncIterable<Uint8Array>, limitBytes: number, count = { read: 0 }) {
  for await (const piece of bytes) {
    checkSize((count.read += piece.length), limitBytes);
    yield piece;
  }
}

async function readMeta(entry: ZipEntry): Promise<Record<string, unknown> | undefined> {
  try {
    let text = '';
    for await (const piece of decodeText(limited(entry.bytes(), MAX_META_BYTES))) text += piece;
    const meta: unknown = JSON.parse(text);
    return isObject(meta) ? meta : undefined;
  } catch {
    return undefined;
  }
}

async function zipContent(zip: Blob, warn: (fault: string) => void): Promise<Content> {
  const entries = await zipEntries(zip);
  // An export that was unzipped and zipped again has its files in a folder.
  const find = (name: string): ZipEntry | undefined =>
    entries.find((entry) => entry.name === name) ??
    entries.find((entry) => entry.name.split(/[/\\]/).pop() === name);
  const metaEntry = find(META_NAME);
  const meta = metaEntry && (await readMeta(metaEntry));
  if (metaEntry && !meta) warn(`has a damaged ${META_NAME}, so its note and browser are unknown`);
  const version = parseFloat(asText(meta?.formatVersion));
  if (version > FORMAT_VERSION) {
    throw new BadFile(
      `has format version ${version}, and this release reads up to ${FORMAT_VERSION}: update logspool, or open the report.html inside it`,
    );
  }
  const records = find(RECORDS_NAME);
  if (!records) throw new BadFile(`is not a logspool export: it holds no ${RECORDS_NAME}`);
  return { size: records.size, bytes: records.bytes(), meta };
}

async function contentOf(
  file: Blob,
  limitBytes: number,
  warn: (fault: string) => void,
): Promise<Content> {
  const start = await file.slice(0, 64).text();
  if (start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06')) {
    return zipContent(file, warn);
  }
  if (file.size >= 4 && (await bytesAt(file, 0, 2)).getUint16(0) === 0x1f8b) {
    return { size: await gunzippedSize(file, limitBytes), bytes: gunzippedBytes(file) };
  }
  const hint = /^\s*<(!doctype|html)/i.test(start)
    ? 'It is a web page: open it in a browser'
    : /^\s*(\[\s*\{|\{\s*[\r\n])/.test(start)
      ? 'It looks like one JSON document: `jq -c` writes an object a line'
      : undefined;
  return { size: file.size, bytes: plainBytes(file), hint };
}

/**
 * Opens an exported zip, NDJSON, or gzipped NDJSON, whatever its name says. Whatever can be read of
 * a damaged file is read. Errors and warnings begin with `name`.
 */
export async function openLog(
  file: Blob,
  name: string,
  limitBytes = MAX_UNPACKED_BYTES,
): Promise<OpenedLog> {
  const warnings: string[] = [];
  const warn = (fault: string): void => void warnings.push(`${name} ${fault}.`);
  const named = (error: unknown): unknown =>
    error instanceof BadFile ? new Error(`${name} ${error.message}.`) : error;

  async function* read({ size, bytes, hint }: Content): OpenedLog['batches'] {
    const count = { read: 0 };
    let records = 0;
    let damaged = 0;
    let firstDamaged: number | undefined;
    const onInvalidText = (): void =>
      warn('is not all valid UTF-8 or UTF-16: what could not be decoded shows as \ufffd');
    try {
      for await (const batch of recordBatches(limited(bytes, limitBytes, count), onInvalidText)) {
        records += batch.records.length;
        damaged += batch.damaged.length;
        firstDamaged ??= batch.damaged[0];
        if (!records && damaged > MAX_LEADING_DAMAGED_LINES) break;
        yield { ...batch, progress: Math.min(1, count.read / size) };
      }
    } catch (error) {
      if (!records || !(error instanceof BadFile) || error instanceof TooLarge) throw named(error);
      warn(`${error.message}. Records may be missing or altered`);
    }
    if (damaged && !records) {
      const advice = hint ?? 'Each line must be a JSON object with an ISO "time" and a "message"';
      throw new Error(`${name} holds no log records. ${advice}.`);
    }
    if (damaged === 1)
      warn(`has a line that is not a record and was left out: line ${firstDamaged}`);
    else if (damaged) {
      warn(
        `has ${damaged} lines that are not records and were left out, from line ${firstDamaged}`,
      );
    }
  }

  try {
    const content = await contentOf(file, limitBytes, warn);
    checkSize(content.size, limitBytes);
    return { meta: content.meta, batches: read(content), warnings };
  } catch (error) {
    throw named(error);
  }
}
