import { buffer } from 'node:stream/consumers';
import type { UploadRow } from '../../protocol/collector-api.js';
import { browserName } from '../../reading/browser-name.js';
import { type Fields, isObject, parseObject } from '../../reading/json-values.js';
import { withinLimits } from '../line-limits.js';
import { briefFields } from '../facts/brief-fields.js';
import { blobId } from '../blob-store.js';
import { uploadedFile, uploadedLines } from './uploaded-lines.js';

const MAX_META_BYTES = 1 << 20;
const MAX_NOTE_CHARS = 5000;
const MAX_NAME_CHARS = 200;

async function readMeta(zip: Buffer): Promise<Fields> {
  const bytes = await buffer(uploadedFile(zip, 'meta.json', MAX_META_BYTES));
  return parseObject(bytes.toString().trim()) ?? {};
}

/** The last record that has that key. */
function lastWith(key: string, lines: Buffer): Fields | undefined {
  const at = lines.lastIndexOf(`"${key}"`);
  if (at < 0) return undefined;
  const end = lines.indexOf('\n', at) + 1 || lines.length;
  return parseObject(
    withinLimits(lines.toString('utf8', lines.lastIndexOf('\n', at) + 1, end).trim()),
  );
}

async function lastValues(zip: Buffer): Promise<Fields> {
  const values: Fields = {};
  for await (const lines of uploadedLines(zip)) {
    for (const key of ['session', 'app', 'mdc'])
      values[key] = lastWith(key, lines)?.[key] ?? values[key];
  }
  return values;
}

const fieldsOf = (value: unknown): Fields => (isObject(value) ? value : {});

const textOf = (value: unknown, maxChars: number): string | undefined =>
  typeof value === 'string' && value ? value.slice(0, maxChars) : undefined;

const filledFields = (value: unknown): Fields | undefined =>
  Object.keys(fieldsOf(value)).length ? briefFields(value) : undefined;

/** What a report's zip says of itself. Anyone can send one, so any part may be missing or wrong. */
export async function describeReport(zip: Buffer, arrived: Date): Promise<UploadRow> {
  const meta = await readMeta(zip).catch((): Fields => ({}));
  const last = await lastValues(zip).catch((): Fields => ({}));
  const userAgent = textOf(fieldsOf(meta.browser).userAgent, Infinity);
  return {
    id: blobId(zip),
    size: zip.length,
    time: arrived.toISOString(),
    session: textOf(fieldsOf(meta.session).id ?? last.session, MAX_NAME_CHARS),
    note: textOf(meta.note, MAX_NOTE_CHARS),
    reference: textOf(meta.reference, MAX_NAME_CHARS),
    app: (filledFields(meta.app) ?? filledFields(last.app)) as UploadRow['app'],
    browser: browserName(userAgent ?? '') || undefined,
    mdc: filledFields(last.mdc),
  };
}
